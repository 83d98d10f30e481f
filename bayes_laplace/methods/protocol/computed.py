"""Methods that have the whole posterior of μ without sampling."""

from abc import abstractmethod
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.methods.protocol.base import Method

NO_MEAN = "This posterior has no mean, so the value is its median."


class Posteriors(Protocol):
    """The posteriors of μ − m for a batch. Arguments and answers are by data set."""

    def mean(self) -> Any: ...

    def std(self) -> Any: ...

    def cdf(self, x: ArrayLike) -> Any: ...

    def sf(self, x: ArrayLike) -> Any: ...


class ComputedPosterior(Method):
    """A method that has the whole posterior, with no Monte Carlo error."""

    takes_priors = gives_posterior = assumes_laplace = True

    @abstractmethod
    def posteriors(self, samples: DataSet, priors: Priors) -> Posteriors:
        """Raises `NoAnswerError` if any data set has none."""

    @abstractmethod
    def draw_joint(
        self, sample: DataSet, priors: Priors, count: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Independent draws of μ − m and σ, for one data set."""
