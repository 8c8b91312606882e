"""How long a count will take, and in how much memory, from a rehearsal of its work."""
