"""Counts for one neutral field, to any loop order: Gaussian integrals in place of skeletons."""
