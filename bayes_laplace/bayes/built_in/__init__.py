"""The project's own PyMC models: one series of readings, and a comparison."""
