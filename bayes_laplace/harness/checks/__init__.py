"""The kinds of table in a study: one file each, one protocol, one registry."""
