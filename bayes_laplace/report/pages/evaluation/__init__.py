"""The reports on one series of readings, and on the difference of two."""
