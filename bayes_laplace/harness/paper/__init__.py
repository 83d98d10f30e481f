"""Dorozhovets (2024), recomputed and audited."""
