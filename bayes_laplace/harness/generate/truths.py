"""Parameters drawn from priors, and readings drawn given them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import InputError
from bayes_laplace.harness.generate.populations import Population


class Truth(Protocol):
    def draw(self, rng: np.random.Generator) -> tuple[dict[str, Floats], Floats]: ...

    def log_likelihood(self, x: Floats, parameters: Mapping[str, Floats]) -> Floats: ...


@dataclass(frozen=True)
class StatedTruth:
    """Priors and a population stated apart from the model's own code."""

    priors: Priors
    population: Population
    n: int

    def draw(self, rng: np.random.Generator) -> tuple[dict[str, Floats], Floats]:
        # Under a flat prior on μ, or on μ and log σ, ranks are uniform for any fixed truth.
        mu = self.priors.mu.draw(rng, if_improper=self.population.location)
        sigma = self.priors.sigma.draw(rng, if_improper=self.population.scale)
        readings = self.population.draw((self.n,), rng, mu=mu, sigma=sigma)
        return {"mu": np.array(mu), "sigma": np.array(sigma)}, readings

    def log_likelihood(self, x: Floats, parameters: Mapping[str, Floats]) -> Floats:
        """Of readings (n,), for each draw. For a model that has no σ, s stands in for it."""
        mu = parameters["mu"]
        sigma = parameters.get("sigma", np.full(len(mu), DataSet(x).spread[0]))
        return self.population.log_likelihood(x, mu, sigma)


def check_truth(priors: Priors, population: Population) -> None:
    """Refuses a population that calibration cannot draw from, or cannot rank the likelihood of."""
    stated = (priors.mu, population.location != 0), (priors.sigma, population.scale != 1)
    for prior, fixed in stated:
        if fixed and prior.family.draw is not None:
            raise InputError(
                f"{population.name} fixes {prior.target}, which calibration draws from the prior "
                f"{prior}: name the population without a location and scale."
            )
    if not population.has_density:
        raise InputError(f"Calibration needs a density, and {population.name} has none.")
