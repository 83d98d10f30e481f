"""A user's function as a population."""

import math
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.plugins.plugin import Plugin

_TRIAL_SETS = 20  # enough that a discrete population will hardly give one data set throughout


class CodedPopulation(Plugin):
    """`population(rng, n)` returns readings whose true value is 0, or (readings, truth)."""

    arguments = 2
    independent = False

    def with_truth(self, size: tuple[int, ...], rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Readings of shape `size`, which is (…, n), and each data set's true value, (…)."""
        function = self.bound()
        drawn = [self._one(function, size[-1], rng) for _ in range(math.prod(size[:-1]))]
        readings, truth = map(np.array, zip(*drawn, strict=True))
        return readings.reshape(size), truth.reshape(size[:-1])

    def try_out(self, n: int) -> None:
        """A study's figures must depend on its seed alone."""
        first, _ = self.with_truth((_TRIAL_SETS, n), np.random.default_rng(0))
        second, _ = self.with_truth((_TRIAL_SETS, n), np.random.default_rng(0))
        if not np.array_equal(first, second) or (first == first[0]).all():
            raise InputError(f"The function {self.name} must take its random numbers from rng.")

    def _one(self, function: Any, n: int, rng: np.random.Generator) -> tuple[Floats, float]:
        try:
            returned = function(rng, n)
        except (Exception, SystemExit) as error:
            raise InputError(f"{self.name}(rng, n) raised {self.describe(error)}.") from error
        try:
            paired = (
                isinstance(returned, tuple | list) and len(returned) == 2 and np.ndim(returned[0])
            )
            readings, truth = returned if paired else (returned, 0.0)
            readings = np.array(readings, dtype=float)
            truth = float(truth)
            if readings.shape == (n,) and np.isfinite(readings).all() and math.isfinite(truth):
                return readings, truth
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"{self.name}(rng, n) must return {n} finite readings, or (readings, truth), "
            f"not {' '.join(repr(returned).split())[:60]}."
        )
