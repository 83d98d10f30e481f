"""Two methods whose u/s and U/s are each one number for a size: a coefficient, or pooled.

They share no data sets, so their noises are independent.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from bayes_laplace.arrays import Record
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.summarise.measured import Figure, Figures, Measured, coefficient_names
from bayes_laplace.harness.summarise.noise import Noise
from bayes_laplace.harness.summarise.pooling import Pooled, pooled
from bayes_laplace.harness.summarise.shifts import in_tolerances
from bayes_laplace.methods.protocol import Estimates


def _coefficients(cell: Cell, found: Estimates, spread: float) -> Pooled:
    """u/s, U/s and k of a method that depends on n alone, from its answer to the first data set."""
    standard = found.standard[0] / spread
    expanded = found.expanded[:, 0] / spread
    factors = expanded / (standard if standard < math.inf else math.nan)
    values = [standard, *expanded, *factors]
    details: list[Record] = [{}] * len(values)
    errors = found.errors
    if errors is None:
        return Pooled([Measured.positive(value) for value in values], details)

    trials = found.details["trials"]
    n = cell.n
    # A trial's influence on log u is τ²/2u². τ has tails of index α = n − 1, so beyond the t that
    # one trial is expected to reach, the mean of τ² is t²·α/(α − 2).
    reached = Pivot(n).isf(0.5 / trials)
    unseen = (reached / standard) ** 2 * (n - 1) / max(n - 3, 1) / 2
    # The density at the ends, and so their error, comes from the few trials near them.
    degrees = [max((1 - p) / 2 * trials, 1) for p in cell.probabilities]

    noises = [Noise(errors.standard / standard, count=trials, over=unseen)]
    for error, value, few in zip(errors.expanded, expanded, degrees, strict=True):
        noises.append(Noise(error / value, count=trials, degrees=few))
    for error, value, few in zip(errors.factor, factors, degrees, strict=True):
        noises.append(Noise(error / value, count=trials, under=unseen, degrees=few))  # k = U/u
    return Pooled(list(map(Measured.positive, values, noises)), details)


def apart_figures(cell: Cell, samples: DataSet, tables: Sequence[Replications]) -> Figures:
    """u, U and k with their δ, the misses of the ends in JCGM 101's tolerance, and any shift.

    `tables` are the candidate's answers and the reference's.
    """

    def summarised(candidate: Candidate, table: Replications) -> Pooled:
        if candidate.method.depends_on_n_alone:
            return _coefficients(cell, table.estimates, spread=float(samples.spread[0]))
        return pooled(cell, candidate, samples, table)

    ours, theirs = map(summarised, cell.candidates, tables)
    names = coefficient_names(cell.probabilities)
    figures: Figures = {}
    for name, own, other, details in zip(
        names, ours.figures, theirs.figures, ours.details, strict=True
    ):
        figures[name] = Figure(
            value=[own],
            delta=[own.over(other).as_delta()],
            reference_value=other.value,
            details=dict(details),
        )

    standard = theirs.figures[0].value
    for p in cell.probabilities:
        expanded = figures["U", p]
        # Each end misses by |U − U₀| = U₀·|U/U₀ − 1|, with the noise of the ratio.
        log_ratio = expanded.delta[0]
        ratio = math.exp(log_ratio.mean)
        noises = tuple(noise.times(ratio) for noise in log_ratio.noises)
        miss = Measured(ratio - 1, noises, factor=expanded.reference_value, absolute=True)
        figures["jcgm", p] = in_tolerances(
            low=[miss], high=[miss], standard=standard, digits=cell.options["digits"]
        )
    shift = ours.shift or theirs.shift
    if shift and math.isfinite(standard):
        per_cent_of_u = replace(shift, factor=100 / standard, absolute=True)
        figures["shift", None] = Figure(value=[per_cent_of_u], delta=[per_cent_of_u])
    return figures
