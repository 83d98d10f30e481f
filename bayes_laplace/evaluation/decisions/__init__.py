"""What follows from a result: bounds, conformity, limits for readings, and a plan."""
