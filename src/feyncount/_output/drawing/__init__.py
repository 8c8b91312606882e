"""Pictures of skeletons and of Feynman diagrams."""
