"""The language of Mathematica, as far as FeynArts' files need it. Nothing is ever run."""
