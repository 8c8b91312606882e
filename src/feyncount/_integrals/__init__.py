"""The method for few fields, to any loop order: Gaussian integrals in place of skeletons."""
