"""Reference values of a laboratory comparison."""

from collections.abc import Sequence
from typing import Any

from bayes_laplace.arguments import check_probability, one_or_more, recorded_seed
from bayes_laplace.arrays import Seed
from bayes_laplace.consensus import comparison
from bayes_laplace.consensus.equivalence import Tolerance
from bayes_laplace.methods.protocol import Settings
from bayes_laplace.methods.protocol.request import DEFAULT_TRIALS
from bayes_laplace.plugins.resolving import MethodLike
from bayes_laplace.reading import as_laboratories
from bayes_laplace.report.reportable import Reportable
from bayes_laplace.robust import medians


class Consensus(comparison.KeyComparison, Reportable):
    """Reference values by method, with `.degrees_of_equivalence()` and `.write(folder)`."""


def reference_values(
    values: Any,
    uncertainties: Any = None,
    methods: Sequence[MethodLike] | None = None,
    p: float = 0.95,
    *,
    labels: Sequence[str] | None = None,
    degrees_of_freedom: Any = None,
    replicates: bool = False,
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
        One for each laboratory. Uncertainties are standard ones, or None for a laboratory
        that has none.
    methods
        Names, Python files or functions of (x, u). By default all that are built in,
        or the median and the mean where there are no uncertainties.
    replicates
        Values with the same label are one laboratory's replicates. Its result is their mean,
        with u = S/√n on n − 1 degrees of freedom; stated uncertainties are not used.
    exclude
        Labels of laboratories to leave out of the reference value. They are still judged,
        unless their result is text such as "<0.10".
    reference
        The method to state and to judge laboratories by; by default the first.
    tolerance
        A band about the reference value: a number in the values' unit, or text such as "2%".
    """
    p, band = check_probability(p), None if tolerance is None else Tolerance.parse(tolerance)
    settings = Settings.checked(trials=trials, draws=draws, muller_constant=muller_constant)
    left_out = [str(label) for label in one_or_more(exclude)]
    laboratories = as_laboratories(
        values,
        uncertainties,
        labels=labels,
        degrees_of_freedom=degrees_of_freedom,
        exclude=left_out,
        replicates=replicates,
    )
    laboratories = comparison.exclude(laboratories, left_out)
    chosen = comparison.choose(
        laboratories, None if methods is None else one_or_more(methods), reference
    )
    found = comparison.reference_values(laboratories, chosen, reference, p, settings, rng)
    return Consensus(*found, chosen, laboratories, p, band, recorded_seed(rng))
