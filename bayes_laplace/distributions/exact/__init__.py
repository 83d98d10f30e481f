"""The distributions that depend on n alone: of the sample median, and of the pivot τ."""
