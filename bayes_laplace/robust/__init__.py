"""Müller's medians: weighted and correlated. NumPy and SciPy only."""
