"""A user's PyMC model: built for each data set, examined, and compiled once for each graph."""
