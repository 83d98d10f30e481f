"""The ways to get u and U from readings: one file each, one protocol, one registry."""
