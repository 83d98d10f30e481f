"""PyMC's own Markov chains: NUTS, Metropolis and slice sampling."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pymc as pm

from bayes_laplace.bayes.fit import SamplerSettings
from bayes_laplace.bayes.inference.stand_in import Run, flat_model
from bayes_laplace.bayes.user_models.density import POINT, Density

_THINNING = 5  # a Metropolis step is worth about a fifth of the others'
_STARTS_TRIED = 8  # within a width of the mode, before the mode itself


def _chains(
    make: Callable[..., Any],
    density: Density,
    effort: SamplerSettings,
    *,
    rng: np.random.Generator,
    every: int = 1,
) -> Run:
    """Chains of the step method that `make` returns, keeping one draw in `every`."""
    z = np.empty((effort.chains, effort.draws, density.size))
    diverging = np.zeros(z.shape[:2], dtype=bool)
    for chain, own in enumerate(rng.spawn(effort.chains)):
        jittered = own.uniform(-1, 1, (_STARTS_TRIED, density.size))
        starts = np.r_[jittered, np.zeros((1, density.size))]
        point = {POINT: starts[np.argmax(np.isfinite(density.log(starts)))]}
        with flat_model(density.size):
            step = make(rng=own)
        for _ in range(effort.tune * every):
            point, _ = step.step(point)
        step.stop_tuning()
        for draw in range(effort.draws * every):
            point, (statistics, *_) = step.step(point)
            z[chain, draw // every] = point[POINT]
            diverging[chain, draw // every] |= statistics.get("diverging", False)
    return Run(z, {"diverging": diverging})


def nuts(density: Density, effort: SamplerSettings, rng: np.random.Generator) -> Run:
    def make(rng: np.random.Generator) -> Any:
        return pm.NUTS(target_accept=effort.target_accept, rng=rng)

    return _chains(make, density, effort, rng=rng)


def metropolis(density: Density, effort: SamplerSettings, rng: np.random.Generator) -> Run:
    return _chains(pm.Metropolis, density, effort, rng=rng, every=_THINNING)


def slicing(density: Density, effort: SamplerSettings, rng: np.random.Generator) -> Run:
    return _chains(pm.Slice, density, effort, rng=rng)
