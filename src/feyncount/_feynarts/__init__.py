"""FeynArts' scripts, and its rules for counting."""
