"""Müller's medians: weighted, correlated and propagated. NumPy and SciPy only."""
