"""Sums of independent variables, for Type B components and differences."""
