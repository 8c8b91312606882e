"""What a user asks of a model: processes and selections, and the notation for them."""
