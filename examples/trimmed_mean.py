import numpy as np
from scipy import stats


def trimmed_mean(x: np.ndarray, p: float, cut: float = 0.2) -> tuple[float, float, float]:
    """The trimmed mean, with Tukey and McLaughlin's interval."""
    kept = len(x) - 2 * int(cut * len(x))
    winsorised = stats.mstats.winsorize(x, (cut, cut))
    u = winsorised.std(ddof=1) * np.sqrt(len(x)) / kept
    return stats.trim_mean(x, cut), u, u * stats.t.ppf((1 + p) / 2, kept - 1)
