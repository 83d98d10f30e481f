"""The shapes of population that SciPy lacks."""

import math

import numpy as np

from bayes_laplace.arrays import Floats


class Contaminated:
    """A standard normal in which a share of the readings is `width` times as wide."""

    def __init__(self, share: float, width: float) -> None:
        if share >= 1:
            raise ValueError("the share must be below 1")
        self.share = share
        self.width = width

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Floats:
        wide = random_state.random(size) < self.share
        return random_state.standard_normal(size) * np.where(wide, self.width, 1)

    def logpdf(self, z: Floats) -> Floats:
        """log[(1 − share)·φ(z) + share·φ(z/width)/width]."""
        narrow = math.log1p(-self.share) - z**2 / 2
        wide = math.log(self.share / self.width) - (z / self.width) ** 2 / 2
        return np.asarray(np.logaddexp(narrow, wide) - math.log(2 * math.pi) / 2)

    def median(self) -> float:
        return 0.0


class Autoregressive:
    """A stationary normal series of variance 1, along the last axis: zₜ = ρzₜ₋₁ + √(1 − ρ²)·eₜ."""

    independent = False

    def __init__(self, rho: float) -> None:
        if not -1 < rho < 1:
            raise ValueError("rho must lie between -1 and 1")
        self.rho = rho

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Floats:
        from scipy import signal

        shocks = random_state.standard_normal(size)
        shocks[..., 1:] *= math.sqrt(1 - self.rho**2)
        return np.asarray(signal.lfilter([1], [1, -self.rho], shocks))

    def median(self) -> float:
        return 0.0


class Resampled:
    """Readings drawn with replacement."""

    def __init__(self, values: Floats) -> None:
        if np.ptp(values) == 0:
            raise ValueError("its readings have no spread")
        self.values = np.sort(values)

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Floats:
        return random_state.choice(self.values, size)

    def ppf(self, q: Floats) -> Floats:
        return self.values[(q * len(self.values)).astype(int).clip(max=len(self.values) - 1)]

    def median(self) -> float:
        return float(np.median(self.values))
