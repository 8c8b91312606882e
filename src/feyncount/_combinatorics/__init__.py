"""Sets held in integers, and partitions."""
