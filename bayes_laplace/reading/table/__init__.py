"""Stage 3: from a grid to data under their headers, without the titles and summaries."""
