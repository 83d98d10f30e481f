"""Evaluate and validate the uncertainty of a median."""
