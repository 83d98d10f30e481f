"""The posterior under a flat prior on μ and a conjugate one on σ, and what it predicts."""
