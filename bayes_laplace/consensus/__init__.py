"""Reference values and degrees of equivalence of a laboratory comparison."""
