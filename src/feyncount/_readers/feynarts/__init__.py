"""FeynArts' model files."""
