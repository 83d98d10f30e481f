"""What checks a fit: its chains, a second attempt, and the same posterior without sampling."""
