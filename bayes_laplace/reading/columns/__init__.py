"""The role of every column, from its head and its cells, and which results it describes."""
