"""A document as terminal text, HTML, Markdown, LaTeX, CSV or a file for Word."""
