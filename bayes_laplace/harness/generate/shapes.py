"""The shapes of population that SciPy lacks."""

import math

import numpy as np

from bayes_laplace.arrays import Floats


class Contaminated:
    """A standard normal in which a share of the readings is `width` times as wide."""

    def __init__(self, share: float, width: float) -> None:
        if share >= 1:
            raise ValueError("the share must be below 1")
        self.share, self.width = share, width

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Floats:
        wide = random_state.random(size) < self.share
        return random_state.standard_normal(size) * np.where(wide, self.width, 1)

    def logpdf(self, z: Floats) -> Floats:
        narrow = math.log1p(-self.share) - z**2 / 2
        wide = math.log(self.share / self.width) - (z / self.width) ** 2 / 2
        return np.asarray(np.logaddexp(narrow, wide) - math.log(2 * math.pi) / 2)

    def median(self) -> float:
        return 0.0
