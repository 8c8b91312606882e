"""Requests for counts, their limits, and the choice between the counting methods."""
