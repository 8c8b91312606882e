"""Counting as users meet it: the arguments, the choice of method, the limits and the results."""
