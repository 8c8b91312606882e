"""From a request to the numbered problems that `_dressing` solves, and back to counts."""
