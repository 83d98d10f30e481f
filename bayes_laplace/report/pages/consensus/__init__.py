"""The report on a laboratory comparison."""
