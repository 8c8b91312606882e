"""Fields, vertices and particles, the theories that they make up, and the built-in ones."""
