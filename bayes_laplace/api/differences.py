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
    """Methods side by side: `results["posterior"]`, `.stated`, `.warnings`, `.write(folder)`."""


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

    `methods` are "welch" and the names of any that have a distribution; by default posterior,
    exact, n-2, pymc and welch. The other arguments are those of `compare`.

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
