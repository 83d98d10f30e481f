"""Where the n points of a simulated line lie. Each design spans 0 to 1, in ascending order."""

from collections.abc import Callable

import numpy as np

from bayes_laplace.arrays import Floats

DESIGNS: dict[str, Callable[[int], Floats]] = {
    "even": lambda n: np.linspace(0, 1, n),
    # Half at each end, which is best for the slope.
    "ends": lambda n: (np.arange(n) >= n // 2).astype(float),
    # In equal ratios over two decades, as a series of dilutions is.
    "geometric": lambda n: (np.geomspace(1, 100, n) - 1) / 99,
    # One point far from the rest, which lie in the first tenth.
    "leverage": lambda n: np.r_[np.linspace(0, 0.1, n - 1), 1.0],
}
