"""Sampled models side by side: how they predict, and what their priors did."""
