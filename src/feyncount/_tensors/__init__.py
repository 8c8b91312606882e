"""Sparse tensors with polynomial entries, and how to contract them. Nothing here knows physics."""
