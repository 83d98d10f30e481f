"""The priors that a user names: read from text, as densities, and against the readings."""
