"""The results of a comparison of laboratories."""
