"""How counts grow with the legs."""
