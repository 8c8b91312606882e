"""The generating functions of one field, written out."""
