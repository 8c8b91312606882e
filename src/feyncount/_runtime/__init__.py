"""What any call needs, whatever it counts: errors, notes, progress, guards and helper processes."""
