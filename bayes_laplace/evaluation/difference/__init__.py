"""The difference of two independent series."""
