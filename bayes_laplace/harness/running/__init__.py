"""Cells in processes or on a cluster, and saved on disk."""
