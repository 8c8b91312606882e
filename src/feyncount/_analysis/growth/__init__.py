"""How the counts of one field grow with the legs."""
