"""Populations, and the data sets drawn from them."""
