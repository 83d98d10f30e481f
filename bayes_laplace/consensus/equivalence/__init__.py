"""Each laboratory against the reference value: degrees of equivalence and scores."""
