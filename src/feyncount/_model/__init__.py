"""What a user asks for: models, processes and selections of diagrams."""
