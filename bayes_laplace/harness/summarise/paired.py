"""Two methods on the same data sets: their mean u/s and U/s, and the shifts between them."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.summarise.averaging import Averaging
from bayes_laplace.harness.summarise.measured import Figure, Figures, Measured, coefficient_names
from bayes_laplace.harness.summarise.noise import Noise
from bayes_laplace.harness.summarise.shifts import in_tolerances, mean_miss


def _means_and_influences(
    table: Replications, kept: NDArray[np.intp], spread: Floats
) -> tuple[Floats, Floats]:
    """One method's figures as (figure,), and the influences on their logs as (figure, data set).

    The figures are the mean of u/s, that of U/s at each p, and k as the ratio of those means. A
    term's influence on the log of its mean is the term over that mean.
    """
    terms = np.vstack([table.estimates.standard, table.estimates.expanded])[:, kept] / spread
    means = terms.mean(axis=1)
    with np.errstate(invalid="ignore"):
        influences = terms / means[:, None]
    factors = means[1:] / (means[0] if means[0] < math.inf else math.nan)
    return np.r_[means, factors], np.vstack([influences, influences[1:] - influences[0]])


def paired_figures(
    cell: Cell, samples: DataSet, kept: NDArray[np.intp], tables: Sequence[Replications]
) -> Figures:
    """u, U and k with their δ, and the shifts, over the data sets `kept`.

    `tables` are the candidate's answers and the reference's. The noise of δ is that of the paired
    differences of their influences, so what they share cancels.
    """
    spread = samples.spread[kept]
    averaging = Averaging(len(kept))
    own_means, own_influences = _means_and_influences(tables[0], kept, spread)
    other_means, other_influences = _means_and_influences(tables[1], kept, spread)
    # Without a fourth moment a sampled u has no standard error, and so neither has k.
    unsettled = min(table.moments_below for table in tables) <= 4
    figures: Figures = {}
    for i, (quantity, p) in enumerate(coefficient_names(cell.probabilities)):
        ours = own_means[i]
        theirs = other_means[i]
        if unsettled and quantity != "U":
            own_noise = ratio_noise = Noise(math.nan)
        else:
            own_noise = averaging.noise(own_influences[i])
            ratio_noise = averaging.noise(own_influences[i] - other_influences[i])
        ratio = ours / theirs if math.isfinite(ours + theirs) else math.nan
        figures[quantity, p] = Figure(
            value=[Measured.positive(ours, own_noise)],
            delta=[Measured.positive(ratio, ratio_noise).as_delta()],
            reference_value=theirs,
        )
    return figures | _shifts(cell, spread, kept, tables=tables, figures=figures)


def _places(table: Replications, kept: NDArray[np.intp], noisy: bool) -> Floats:
    """The value, the lower ends and the upper ends, as (answer, place, data set).

    The whole answer comes first. If either method is `noisy`, two independent answers follow; a
    method that is not random repeats its one.
    """
    answers = [table.estimates]
    if noisy:
        answers += table.repeats or [table.estimates, table.estimates]
    rows = [np.vstack([a.value, a.value - a.below, a.value + a.above]) for a in answers]
    return np.array(rows)[..., kept]


def _shifts(
    cell: Cell,
    spread: Floats,
    kept: NDArray[np.intp],
    *,
    tables: Sequence[Replications],
    figures: Figures,
) -> Figures:
    """The mean misses of the value and the ends: in per cent of u, and in JCGM 101's tolerance.

    If any of the reference's u is not finite, the asymptotic s/√n stands in for them all.
    """
    noisy = any(table.repeats for table in tables)
    reference = tables[1].estimates
    differences = _places(tables[0], kept, noisy) - _places(tables[1], kept, noisy)
    standard = reference.standard[kept]
    if not np.isfinite(standard).all():
        standard = spread / math.sqrt(cell.n)
    per_cent = standard / 100

    found: Figures = {}
    # The mean of draws from a posterior without a variance is all noise.
    if min(table.moments_below for table in tables) > 2:
        parts = mean_miss(differences[:, 0] / per_cent)
        found["shift", None] = Figure(value=parts, delta=parts)
    for i, p in enumerate(cell.probabilities):
        low = differences[:, 1 + i]
        high = differences[:, 1 + len(cell.probabilities) + i]
        found["jcgm", p] = in_tolerances(
            low=mean_miss(low / spread),
            high=mean_miss(high / spread),
            standard=figures["u", None].reference_value,
            digits=cell.options["digits"],
        )
        # δ of U is bounded on its own, so what it explains is taken off.
        stretch = figures["U", p].delta[0].value / 100 * reference.expanded[i, kept]
        parts = mean_miss((low + stretch) / per_cent) + mean_miss((high - stretch) / per_cent)
        details = {"noisy": True} if noisy else {}
        found["end_shift", p] = Figure(value=parts, delta=parts, details=details)
    return found
