"""The kinds of cell in a study: each turns one cell into rows of figures."""
