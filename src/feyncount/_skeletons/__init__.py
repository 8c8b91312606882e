"""Vacuum skeletons and their symmetries. Nothing here knows of fields."""
