"""Results as text, plots, drawings and files."""
