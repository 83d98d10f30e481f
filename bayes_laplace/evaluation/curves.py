"""What the figures of one data set show, computed here so that a report need not."""

import math
from functools import lru_cache

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.priors.densities import integrated_posterior
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.distributions.exact.sample_median import SampleMedian, laplace_quantile
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.result import Result, density_about
from bayes_laplace.methods.posterior import centred_posterior
from bayes_laplace.records.evaluate import Curves, LocationDensities
from bayes_laplace.records.laboratory import Density
from bayes_laplace.records.numbers import Vector

# All of these are chosen for the eye: no result depends on them.
_MOST_POINTS = 400  # of the quantile plot
_MOST_DENSITIES = 3
_HALF_POINTS = 51  # of a symmetric density, from its centre outwards
_MARGIN = 1.15  # the factor by which the range of μ is widened, in steps
_WIDEST_LOCATION = 6.0  # in s, on either side of the median
_WIDEST_HISTOGRAM = 12  # likewise, so that one far reading does not squeeze the rest


def _histograms(results: list[Result], edges: Floats) -> dict[str, Vector]:
    return {
        r.method: np.histogram(r.fit.standardised, edges)[0]
        / r.fit.standardised.size
        / np.diff(edges)
        for r in results
        if r.fit is not None
    }


def densities(stated: Result | None, results: list[Result]) -> dict[str, Density]:
    """Of the stated result, and of the first few that are neither simulated nor approximations."""
    others = [r for r in results if not (r.jcgm or r.monte_carlo_errors or r is stated)]
    found: dict[str, Density] = {}
    for result in [*filter(None, [stated]), *others]:
        if result.about_value is None or result.flag or len(found) == _MOST_DENSITIES:
            continue
        found[result.method] = density_about(result.reduced_value, result.about_value)
    return found


def _under_priors(
    sample: DataSet, priors: Priors, results: list[Result]
) -> LocationDensities | None:
    """On a range of its own, since the priors can put it anywhere."""
    try:
        posterior = integrated_posterior(sample, priors)
    except NoAnswerError:
        return None
    spread = float(sample.spread[0])
    # Quantiles find a narrow mode that an even grid would step over.
    quantiles = posterior.ppf(np.linspace(0.005, 0.995, 100))
    margin = 0.1 * np.ptp(quantiles)
    even = np.linspace(quantiles[0] - margin, quantiles[-1] + margin, 201)
    x = np.union1d(quantiles, even)
    edges = np.unique((posterior.origin + even[::5]) / spread)
    return {
        "x": (posterior.origin + x) / spread,
        "densities": {"posterior, priors given": posterior.pdf(x) * spread},
        "edges": edges,
        "sampled": _histograms(results, edges),
    }


@lru_cache(64)
def _exact_reach(n: int) -> float:
    return float(Pivot(n).isf(0.005))


@lru_cache(64)
def _exact_density(n: int, reach: float) -> Floats:
    return Pivot(n).pdf(np.linspace(0, reach, _HALF_POINTS))


def curves(
    sample: DataSet, results: list[Result], *, under_priors: Result | None, priors: Priors
) -> Curves:
    """Positions are (x − m)/s throughout."""
    n = sample.n
    z = sample.standardised[0]
    spread = float(sample.spread[0])
    # Evenly in the Laplace quantile, so that a thinned plot keeps its tails.
    expected = laplace_quantile((np.arange(n) + 0.5) / n)
    ranks = np.arange(n)
    if n > _MOST_POINTS:
        wanted = np.linspace(expected[0], expected[-1], _MOST_POINTS)
        ranks = np.unique(np.searchsorted(expected, wanted).clip(max=n - 1))

    bins = int(np.clip(np.sqrt(n) + 2, 5, 60))
    counts, edges = np.histogram(
        z, bins, range=(max(z[0], -_WIDEST_HISTOGRAM), min(z[-1], _WIDEST_HISTOGRAM))
    )
    wide = np.union1d(np.linspace(edges[0] - 0.5, edges[-1] + 0.5, 120), [0.0])
    posterior = centred_posterior(sample, Priors())
    ends = np.abs(posterior.interval(0.99)).max() / spread
    # Widened in steps, so that groups of one size share the exact density, which is costly.
    wider = math.ceil(math.log(max(ends / _exact_reach(n), 1), _MARGIN))
    reach = min(_exact_reach(n) * _MARGIN ** (wider + 1), _WIDEST_LOCATION)
    half = np.linspace(0, reach, _HALF_POINTS)

    def mirrored(values: Floats) -> Floats:
        return np.r_[values[:0:-1], values]

    grid = np.r_[-half[:0:-1], half]
    densities: dict[str, Vector] = {
        "posterior": posterior.pdf(grid * spread) * spread,
        "exact": mirrored(_exact_density(n, reach)),
    }
    if n > 2:
        densities["n-2"] = mirrored(SampleMedian(n - 2).pdf(half))
    steps = np.linspace(-reach, reach, 41)
    following = [r for r in results if under_priors and "priors" in r.details]
    sampled = _histograms([r for r in results if r not in following], steps)
    shown = under_priors and not (under_priors.unavailable or under_priors.flag)
    return {
        "histogram": {"edges": edges, "density": counts / n / np.diff(edges)},
        "fitted": {
            "x": wide,
            "laplace": np.exp(-np.abs(wide)) / 2,
            "normal": np.exp(-((wide - z.mean()) ** 2) / (2 * z.var()))
            / np.sqrt(2 * np.pi * z.var()),
        },
        "quantiles": {"expected": expected[ranks], "observed": z[ranks]},
        "location": {"x": grid, "densities": densities, "edges": steps, "sampled": sampled},
        "under_priors": _under_priors(sample, priors, following) if shown else None,
    }
