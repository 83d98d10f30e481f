"""The ways to fit a line: one protocol, one registry, and a file for each kind of method."""
