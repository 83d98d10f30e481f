"""The ways to a reference value: one protocol, one registry, and a file for each family."""
