"""Columns observed together, carried through formulas in three ways."""
