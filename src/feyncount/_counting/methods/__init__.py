"""The methods of counting. Each says in its own file whether it can count, and at what cost."""
