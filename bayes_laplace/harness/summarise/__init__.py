"""From tables of replications to figures with their Monte Carlo errors."""
