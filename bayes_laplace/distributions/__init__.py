"""Exact distributions for samples from a Laplace population. NumPy and SciPy only."""
