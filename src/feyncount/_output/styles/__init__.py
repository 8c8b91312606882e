"""Write diagrams as a style file says."""
