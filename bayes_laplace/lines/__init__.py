"""A straight line through readings: its value at a chosen point, and its slope.

- `methods` holds the protocol, the registry and one file for each way to fit the line.
"""
