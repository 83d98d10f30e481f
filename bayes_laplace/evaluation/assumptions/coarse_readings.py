"""What the tests of plain_readings.py need, for readings that are censored or rounded."""

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.priors.densities import integrated_posterior
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.closed_form.power_law_pieces import Indices
from bayes_laplace.evaluation.assumptions.plain_readings import dominant
from bayes_laplace.reading import farthest

_COMPLETIONS = 20  # with more, the mean of A² over them hardly changes
_MOST_COMPLETED_READINGS = 2_000_000  # a large data set needs few completions
_FEWEST_STEPS_TO_OUTLIER = 3  # a step or two of the resolution among equal readings is no outlier


def completed(sample: DataSet, rng: np.random.Generator) -> DataSet:
    """Data sets as the readings might have been before they were censored or rounded.

    For each, μ and σ are drawn from the posterior under the default priors, and then each reading
    from that Laplace distribution, held within the reading's own bounds. If the population is
    Laplace, each row is very nearly a plain Laplace sample, whatever the limits were. What the
    readings hide is filled in as Laplace, so a test of these rows errs towards that shape.

    Returns (completions, n), less m and in the sample's unit. Raises `NoAnswerError` where there is
    no posterior.
    """
    count = int(np.clip(_MOST_COMPLETED_READINGS // sample.n, 1, _COMPLETIONS))
    draws = integrated_posterior(sample, Priors()).draw_joint(count, rng)
    mu, sigma = (each[:, None] / sample.unit for each in draws)
    low, high = sample.bounds()
    return DataSet(mu + sigma * truncated_laplace((low - mu) / sigma, (high - mu) / sigma, rng))


def truncated_laplace(low: Floats, high: Floats, rng: np.random.Generator) -> Floats:
    """A standard Laplace draw between each pair of bounds, which may be equal or infinite.

    On either side of zero it is an exponential variable, which starts afresh at the nearer bound.
    So no probability is needed that could underflow, however far out the bounds lie.
    """
    nearest = np.clip(0.0, low, high)
    mass_below = -np.expm1(low - nearest)
    mass_above = -np.expm1(nearest - high)
    place = rng.uniform(size=nearest.shape) * (mass_below + mass_above) - mass_below
    return np.asarray(nearest - np.sign(place) * np.log1p(-np.abs(place)))


def in_known_order(sample: DataSet) -> DataSet:
    """The readings whose ranks can be compared, in the order taken.

    All are censored at the strictest limit on each side, so that they tie there, and limits that
    change with time cannot look like drift. Where that would hide most of the measured readings,
    the censored ones are left out instead.
    """
    x = sample.readings[0]
    sides = sample.sides[0]
    floor = x[sides < 0].max(initial=-np.inf)
    ceiling = x[sides > 0].min(initial=np.inf)
    measured = x[sides == 0]
    if 2 * ((measured >= floor) & (measured <= ceiling)).sum() < len(measured):
        return sample.select(sides == 0)
    at_limits = np.where(sides < 0, floor, np.where(sides > 0, ceiling, x))
    return sample.with_readings(at_limits.clip(floor, ceiling))


def far_readings(sample: DataSet) -> tuple[list[int], int, float]:
    """The places of the first few readings that make most of s, their number, and their share.

    A reading censored on the side away from the others lies at least as far out as its limit, so it
    is tested there. That understates the other censored readings' share of s, so the measured
    ones are judged only among themselves.
    """
    x = sample.readings[0]
    sides = sample.sides[0]
    measured = sides == 0
    outward = sides * (x - np.median(x[measured])) > 0
    if outward.any():
        found = _far_among(sample, np.flatnonzero(measured | outward))
        if outward[found[0]].any():
            return found
    return _far_among(sample, np.flatnonzero(measured))


def _far_among(sample: DataSet, rows: Indices) -> tuple[list[int], int, float]:
    x = sample.readings[0, rows]
    if np.ptp(x) <= _FEWEST_STEPS_TO_OUTLIER * sample.resolution:
        return [], 0, 0.0
    count, share = dominant(sample.select(rows))
    return rows[farthest(x)[:count]].tolist(), count, share
