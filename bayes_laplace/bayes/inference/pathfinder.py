"""Pathfinder, from pymc-extras. It is run twice, for two independent halves of the draws."""

import inspect
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import SamplerSettings
from bayes_laplace.bayes.inference.stand_in import LogDensity, Run, flat_model
from bayes_laplace.bayes.user_models.density import POINT, Density

_RUNS = 2


@dataclass(frozen=True)
class _Uncorrelated:
    """The density of w, where z = w @ axes.

    pymc-extras (0.10 to 0.12 at least) draws with the transpose of its Cholesky factor, which is
    harmless only without correlation: at 0.95 its spread is a third of the posterior's.
    """

    density: Density
    axes: Floats

    def at_one(self, w: Floats) -> tuple[float, Floats]:
        log, gradient = self.density.at_one(w @ self.axes)
        return log, self.axes @ gradient


def _axes(density: Density, rng: np.random.Generator) -> Floats:
    """H^(−1/2), of shape (size, size), or the identity if the curvature H is not positive.

    H is fitted by least squares to −gradient = z @ H at standard normal points z and their mirror
    images: over a width about the mode, as a kink has no curvature at a point.
    """
    z = rng.normal(size=(200 + 20 * density.size, density.size))  # ample for `size` slopes
    z = np.r_[z, -z]
    gradients = density.log_and_gradient(z)[1]
    if np.isfinite(gradients).all():
        slopes = np.linalg.lstsq(z, -gradients, rcond=None)[0]
        curvatures, directions = np.linalg.eigh((slopes + slopes.T) / 2)
        if curvatures.min() > 0:
            return np.asarray(directions / np.sqrt(curvatures) @ directions.T)
    return np.eye(density.size)


def _copies_together(draws: Floats, rng: np.random.Generator) -> Floats:
    """(draw, size) in random order, but with copies side by side, where the ESS sees them."""
    which = np.unique(draws, axis=0, return_inverse=True)[1].ravel()
    return draws[np.argsort(rng.permutation(len(draws))[which])]


def pathfinder(density: Density, effort: SamplerSettings, rng: np.random.Generator) -> Run:
    """Two runs of importance-resampled draws, with the larger of their Pareto k̂."""
    from pymc_extras import fit_pathfinder

    axes = _axes(density, rng)
    LogDensity.density = _Uncorrelated(density, axes)
    quiet = {"parallel": False, "concurrent": None, "display_summary": False}
    known = inspect.signature(fit_pathfinder).parameters  # they differ between its versions
    count = effort.draws * effort.chains // _RUNS
    z = []
    shapes = []
    for seed in rng.integers(1 << 30, size=_RUNS).tolist():
        with warnings.catch_warnings(action="ignore"):
            found: Any = fit_pathfinder(
                flat_model(density.size),
                num_draws=count,
                num_draws_per_path=count,
                importance_sampling="psir",  # its default, without replacement, is biased
                random_seed=seed,
                progressbar=False,
                compile_kwargs={"mode": "FAST_COMPILE"},
                **{key: value for key, value in quiet.items() if key in known},
            )
        draws = found["posterior"][POINT].values.reshape(-1, density.size)
        z.append(_copies_together(draws, rng) @ axes)
        figures = found["pathfinder" if "pathfinder" in found else "sample_stats"]
        shapes.append(float(figures["pareto_k"]) if "pareto_k" in figures else np.nan)
    fewest = min(map(len, z))
    return Run(np.array([one[:fewest] for one in z]), pareto_k=float(np.max(shapes)))
