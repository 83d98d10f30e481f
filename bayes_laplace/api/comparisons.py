"""Reference values of a laboratory comparison."""

from collections.abc import Sequence
from typing import Any

from bayes_laplace.arrays import Seed
from bayes_laplace.checks import check_probability, one_or_more, recorded_seed
from bayes_laplace.consensus import comparison
from bayes_laplace.consensus.equivalence import Tolerance
from bayes_laplace.methods.protocol import DEFAULT_TRIALS, Settings
from bayes_laplace.reading import Laboratories, as_laboratories
from bayes_laplace.report.reportable import Reportable
from bayes_laplace.robust import medians


class Consensus(comparison.KeyComparison, Reportable):
    """Reference values by method, with `.degrees_of_equivalence()` and `.write(folder)`."""


def reference_values(
    values: Any,
    uncertainties: Any = None,
    methods: Sequence[str] | None = None,
    p: float = 0.95,
    *,
    labels: Sequence[str] | None = None,
    degrees_of_freedom: Any = None,
    exclude: Sequence[str] = (),
    reference: str | None = None,
    tolerance: float | str | None = None,
    rng: Seed = None,
    trials: float = DEFAULT_TRIALS,
    draws: int | None = None,
    muller_constant: float | str = medians.DEFAULT_CONSTANT,
) -> Consensus:
    """Reference values of a comparison side by side, and its degrees of equivalence.

    Parameters
    ----------
    values, uncertainties, labels, degrees_of_freedom
        One for each laboratory. Uncertainties are standard ones.
    methods
        By default all seven, or the median and the mean where there are no uncertainties.
    exclude
        Labels of laboratories to leave out of the reference value. They are still judged.
    reference
        The method to state and to judge laboratories by; by default the first.
    tolerance
        A band about the reference value: a number in the values' unit, or text such as "2%".
    """
    p, band = check_probability(p), None if tolerance is None else Tolerance.parse(tolerance)
    settings = Settings.checked(trials=trials, draws=draws, muller_constant=muller_constant)
    laboratories = values
    if not isinstance(values, Laboratories):
        laboratories = as_laboratories(
            values, uncertainties, labels=labels, degrees_of_freedom=degrees_of_freedom
        )
    laboratories = comparison.exclude(laboratories, one_or_more(exclude))
    names = None if methods is None else one_or_more(methods)
    found = comparison.reference_values(laboratories, names, reference, p, settings, rng)
    return Consensus(*found, laboratories, p, band, recorded_seed(rng))
