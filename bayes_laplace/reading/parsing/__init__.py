"""What the text of a cell or of a column means. Every stage uses it."""
