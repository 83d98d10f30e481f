"""The reports on formulas of several columns."""
