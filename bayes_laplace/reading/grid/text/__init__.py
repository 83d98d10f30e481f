"""The grid of a text file."""
