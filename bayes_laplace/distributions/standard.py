"""Textbook distributions about zero. `scipy.stats` has them, but would double the start-up time."""

import math
from abc import abstractmethod

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution


class _Symmetric(Distribution):
    """Symmetric about zero, so that one tail gives the other."""

    @abstractmethod
    def _below(self, x: Floats) -> Floats:
        """P(X ≤ x), in the shape of x."""

    @abstractmethod
    def _inverse(self, q: Floats) -> Floats:
        """The x with P(X ≤ x) = q."""

    def _tail(self, x: Floats, upper: bool) -> Floats:
        return np.asarray(self._below(-x if upper else x))

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        return np.asarray((-1 if upper else 1) * self._inverse(q))

    def mean(self) -> float:
        return 0.0


class StudentT(_Symmetric):
    """The density (1 + x²/ν)^(−(ν + 1)/2) / (√ν·B(ν/2, ½)). It is normal for ν = ∞."""

    def __init__(self, nu: float) -> None:
        self._nu = nu

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StudentT) and other._nu == self._nu

    def __hash__(self) -> int:
        return hash(self._nu)  # so that equal ones share a table

    def _pdf(self, x: Floats) -> Floats:
        nu = self._nu
        if math.isinf(nu):
            return np.asarray(np.exp(-x * x / 2) / math.sqrt(2 * math.pi))
        logs = -(nu + 1) / 2 * np.log1p(x * x / nu) - special.betaln(nu / 2, 0.5)
        return np.asarray(np.exp(logs) / math.sqrt(nu))

    def _below(self, x: Floats) -> Floats:
        return special.ndtr(x) if math.isinf(self._nu) else special.stdtr(self._nu, x)

    def _inverse(self, q: Floats) -> Floats:
        return special.ndtri(q) if math.isinf(self._nu) else special.stdtrit(self._nu, q)

    def std(self) -> float:
        return 1 / math.sqrt(1 - 2 / self._nu) if self._nu > 2 else math.inf


class _Bounded(_Symmetric):
    """From −1 to 1."""

    @property
    def kinks(self) -> Floats:
        return np.array([-1.0, 1.0])


class Rectangular(_Bounded):
    """The density ½ from −1 to 1."""

    def _pdf(self, x: Floats) -> Floats:
        return np.asarray((np.abs(x) <= 1) / 2)

    def _below(self, x: Floats) -> Floats:
        return (x.clip(-1, 1) + 1) / 2

    def _inverse(self, q: Floats) -> Floats:
        return 2 * q - 1

    def std(self) -> float:
        return 1 / math.sqrt(3)


class Triangular(_Bounded):
    """The density 1 − |x| from −1 to 1."""

    @property
    def kinks(self) -> Floats:
        return np.array([-1.0, 0.0, 1.0])

    def _pdf(self, x: Floats) -> Floats:
        return np.asarray((1 - np.abs(x)).clip(min=0))

    def _below(self, x: Floats) -> Floats:
        tail = self._pdf(x) ** 2 / 2
        return np.where(x < 0, tail, 1 - tail)

    def _inverse(self, q: Floats) -> Floats:
        return np.sign(q - 0.5) * (1 - np.sqrt(2 * np.minimum(q, 1 - q)))

    def std(self) -> float:
        return 1 / math.sqrt(6)


class Arcsine(_Bounded):
    """The density 1/(π·√(1 − x²)) from −1 to 1: that of a sine wave at a random time."""

    def _pdf(self, x: Floats) -> Floats:
        inside = np.abs(x) < 1
        return np.asarray(inside / (math.pi * np.sqrt(np.where(inside, 1 - x * x, 1))))

    def _below(self, x: Floats) -> Floats:
        return np.arccos(-x.clip(-1, 1)) / math.pi

    def _inverse(self, q: Floats) -> Floats:
        return -np.cos(math.pi * q)

    def std(self) -> float:
        return 1 / math.sqrt(2)
