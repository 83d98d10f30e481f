import numpy as np


def hodges_lehmann(x: np.ndarray) -> float:
    """The median of the means of all pairs of readings, each with itself too."""
    first, second = np.triu_indices(len(x))
    return float(np.median(x[first] + x[second]) / 2)
