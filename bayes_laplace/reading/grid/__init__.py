"""Stage 2: from bytes to rows of cells, whose meaning is not yet known."""
