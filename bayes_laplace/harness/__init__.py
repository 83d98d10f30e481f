"""Studies: what they ask, how their cells run, and the verdicts on their claims."""
