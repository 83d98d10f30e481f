"""Monte Carlo on whole samples, with a fixed or an adaptive number of trials."""

import math
from dataclasses import replace

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.exact.simulation import simulate_pivot
from bayes_laplace.distributions.sums.convolution import Drawn
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.jcgm import numerical_tolerance
from bayes_laplace.limits import MAX_SIMULATED_READINGS, MAX_TRIALS
from bayes_laplace.methods.protocol import Request
from bayes_laplace.methods.protocol.by_size import CoefficientMethod, Coefficients
from bayes_laplace.methods.protocol.draws import NO_FOURTH_MOMENT, summarise

# JCGM 101 may stop after two batches, whose agreement is often luck.
_FEWEST_BATCHES = 10


class MonteCarlo(CoefficientMethod):
    summary = "τ from simulated Laplace samples of this size, independent of the exact theory."
    largest_by_default = 10_000
    simulates = True

    def coefficients(self, n: int, request: Request, spread: float = 1.0) -> Coefficients:
        digits = request.settings.adaptive_digits
        if digits is None:
            tau = simulate_pivot(n, request.settings.trials, request.rng, request.cores)
        else:
            tau = _simulate_to_digits(n, request, spread, digits)
        found = summarise(tau, request.tails)
        notes = found.notes
        errors = replace(found.errors, value=0.0, end=found.errors.expanded)
        if n <= 5:
            errors = replace(errors, standard=math.nan, factor=errors.factor * math.nan)
            notes += (NO_FOURTH_MOMENT,) * (n > 3)
        standard = found.standard if n > 3 else math.inf
        expanded, drawn = (found.high - found.low) / 2, Drawn(tau, chained=False)
        return Coefficients(standard, expanded, notes, errors, {"trials": len(tau)}, drawn)


def _simulate_to_digits(n: int, request: Request, spread: float, digits: int) -> Floats:
    """JCGM 101, 7.9: batches until the estimate, u and the interval's ends have settled."""
    if n <= 5:
        raise NoAnswerError(f"Adaptive Monte Carlo cannot tell when to stop. {NO_FOURTH_MOMENT}")
    size = max(math.ceil(50 / request.tails.min() - 1e-6), 10_000)
    most = min(MAX_TRIALS, MAX_SIMULATED_READINGS // n)
    batches: list[Floats] = []
    figures: list[Floats] = []
    needed = _FEWEST_BATCHES * size
    while (len(batches) + 1) * size <= most and needed <= 5 * most:
        batches.append(simulate_pivot(n, size, request.rng, request.cores))
        batch = summarise(batches[-1], request.tails)
        figures.append(spread * np.r_[batch.mean, batch.standard, batch.low, batch.high])
        if len(batches) >= _FEWEST_BATCHES:
            table = np.array(figures)
            tolerance = numerical_tolerance(math.sqrt(np.mean(table[:, 1] ** 2)), digits)
            shortfall = 2 * table.std(axis=0, ddof=1).max() / math.sqrt(len(batches)) / tolerance
            if shortfall <= 1:
                return np.concatenate(batches)
            needed = round(len(batches) * size * shortfall**2)
    raise NoAnswerError(
        f"Adaptive Monte Carlo would need about {needed:.0e} trials for {digits} digits, past "
        f"the limit of {most:,}: ask for fewer digits."
    )
