"""How the results of a simulated comparison err, in studies and in a user's own trial."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bayes_laplace.arrays import Floats


@dataclass(frozen=True)
class Scenario:
    effect: float = 0.0  # the size of the laboratories' own effects
    outliers: float = 0.0  # the share of results with a further normal error
    outlier_size: float = 10.0
    misreported: float = 1.0  # the geometric standard deviation of stated u over true u

    def errors(
        self, true: Floats, effects: Callable[[], Floats], rng: np.random.Generator
    ) -> Floats:
        """Of results with these true u. `effects` draws one of unit size for each."""
        errors = true * rng.standard_normal(true.shape)
        errors += self.effect * effects()
        outlying = rng.random(true.shape) < self.outliers
        errors += outlying * self.outlier_size * rng.standard_normal(true.shape)
        return errors

    def misreporting(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """Stated u over true u."""
        return np.asarray(self.misreported ** rng.standard_normal(shape))
