"""Rows as text, for terminals, programs, notebooks and papers."""
