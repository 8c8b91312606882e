"""Generating functions for any number of like legs, as rational functions of their leaves."""
