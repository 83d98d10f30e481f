import numpy as np
from scipy import optimize


def huber(x: np.ndarray, c: float = 1.345) -> float:
    """Huber's M-estimate of location, with the scale fixed at 1.4826·MAD."""
    median = float(np.median(x))
    scale = 1.4826 * float(np.median(np.abs(x - median)))
    if scale == 0:
        return median
    z = (x - median) / scale
    return median + scale * optimize.brentq(lambda t: np.clip(z - t, -c, c).sum(), -c, c)
