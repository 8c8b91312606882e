"""Counts for any model: dress the vacuum skeletons with leaves and apply Burnside's lemma."""
