"""Generating functions, written out."""
