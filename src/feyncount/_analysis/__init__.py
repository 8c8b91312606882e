"""What is built on counts: formulas, growth, the cost of recursion, and the paper."""
