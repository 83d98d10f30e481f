"""What every consensus method takes and returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.methods.protocol import Estimates


@dataclass(frozen=True)
class Participants:
    """The laboratories that make the reference value."""

    values: Floats
    stated: Floats | None
    degrees_of_freedom: Floats | None = None

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def uncertainties(self) -> Floats:
        if self.stated is None:
            raise NoAnswerError("It needs the laboratories' uncertainties.")
        return self.stated


@dataclass(frozen=True)
class Reference:
    """A reference value, and what a degree of equivalence needs to know of it."""

    estimates: Estimates
    covariances: Floats  # of each participant's result with the reference value
    # Added to every laboratory's own u²: τ², or the scatter where no u is stated.
    shared_variance: float = 0.0
    own_variances: Floats | None = None  # where the method revises the participants' u²

    # k of a difference, for an included laboratory and for one left out; by default normal.
    factors: tuple[float, float] | None = None

    def difference_variances(self, stated: Floats, included: NDArray[np.bool_]) -> Floats:
        """u²(xᵢ − reference value). A laboratory left out is independent of it."""
        variances = stated**2
        if self.own_variances is not None:
            variances[included] = self.own_variances
        variances += self.shared_variance + self.estimates.standard[0] ** 2
        variances[included] -= 2 * self.covariances
        return np.where(variances > 0, variances, np.nan)
