"""The paper, recomputed. Its conventions live here, apart from the correct results."""
