"""Find diagrams by walking the count by skeletons backwards."""
