"""The difference of two independent series."""

from collections.abc import Sequence
from typing import Any

from bayes_laplace.arguments import one_or_more
from bayes_laplace.arrays import Seed
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.decisions.options import check_resolution
from bayes_laplace.evaluation.difference.methods import OF_DIFFERENCES, USUAL, USUAL_IF_COARSE
from bayes_laplace.evaluation.difference.two_series import DifferenceOfLocations, Pair, TwoSeries
from bayes_laplace.evaluation.options import Options
from bayes_laplace.methods.protocol.request import DEFAULT_TRIALS
from bayes_laplace.reading import as_readings
from bayes_laplace.report.reportable import Reportable


class Difference(TwoSeries, Reportable):
    """What `difference` returns: results by method, as in `results["welch"]`, or by iterating.

    Attributes
    ----------
    stated : Result or None
        The result to quote.
    warnings : list of str
        Reasons to doubt the results, or the assumptions of either series.

    Examples
    --------
    >>> results = difference([4, 6, 5, 9], [1, 3, 2, 2.5], ["welch", "exact"])
    >>> results.stated.method, results.stated.value
    ('exact', 3.25)
    """


def difference(
    x: Any,
    y: Any,
    methods: Sequence[str] | None = None,
    p: float = 0.95,
    *,
    rng: Seed = None,
    digits: int = 2,
    trials: float = DEFAULT_TRIALS,
    draws: int | None = None,
    censored: bool = False,
    resolution: float | None = None,
) -> Difference:
    """x less y, for independent series of any lengths, each with its own scale.

    Parameters
    ----------
    x, y
        The two series of readings, in one unit.
    methods
        "welch", and the names of any methods that have a distribution; by default posterior,
        exact, n-2, pymc and welch.
    p, rng, digits, trials, draws, censored, resolution
        As for `compare`. The last two hold for both series.

    Returns
    -------
    Difference
        Each method's `Result`, the one to quote, and the warnings.

    Raises
    ------
    NoAnswerError
        If no method has an answer.

    Examples
    --------
    >>> x = [59.26, 59.29, 59.38, 59.39, 59.40, 59.90]
    >>> y = [59.51, 59.44, 59.62, 59.47, 59.49, 59.30, 59.55, 59.50]
    >>> print(f"{difference(x, y, 'posterior')['posterior'].value:.4f}")
    -0.1193
    """
    options = Options.checked(p=p, rng=rng, digits=digits, trials=trials, draws=draws)
    pair = Pair.of(
        as_readings(x, censored), as_readings(y, censored), resolution=check_resolution(resolution)
    )
    if methods is None:
        largest = max(sample.n for sample in pair.samples)
        usual = USUAL if pair.plain else USUAL_IF_COARSE
        known = OF_DIFFERENCES.built_in
        methods = [name for name in usual if largest <= known[name].of_one.largest_by_default]
    chosen = OF_DIFFERENCES.choose(one_or_more(methods))
    results = DifferenceOfLocations(pair, options).side_by_side(chosen)
    if all(result.unavailable for result in results):
        raise NoAnswerError(f"{results[0].method}: {results[0].unavailable}")
    return Difference(results, pair=pair, methods=chosen, options=options)
