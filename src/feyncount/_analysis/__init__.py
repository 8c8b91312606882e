"""What follows from the counts: formulas, asymptotics and the cost of recursion."""
