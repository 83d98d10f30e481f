"""Reference values of a laboratory comparison."""

from collections.abc import Sequence
from typing import Any

from bayes_laplace.arguments import check_probability, one_or_more, recorded_seed
from bayes_laplace.arrays import Seed
from bayes_laplace.consensus import fitting
from bayes_laplace.consensus.comparison import KeyComparison
from bayes_laplace.consensus.options import ComparisonOptions, Reader
from bayes_laplace.methods.protocol import Settings
from bayes_laplace.methods.protocol.request import DEFAULT_TRIALS, draw_entropy
from bayes_laplace.plugins.resolving import MethodLike
from bayes_laplace.reading import as_laboratories
from bayes_laplace.records.consensus import ConsensusRecord
from bayes_laplace.report.reportable import Reportable
from bayes_laplace.robust import medians


class Consensus(KeyComparison, Reportable):
    """The reference values of a comparison by method, as `reference_values` returns them.

    Index it by a method's name for that method's `Result`, or iterate over it for all.

    Attributes
    ----------
    stated : Result
        The reference value to quote, by which the laboratories are judged.
    warnings : list of str
        What the data say against the reference values.

    Examples
    --------
    >>> found = reference_values([9, 10, 11, 14], methods=["median", "mean"])
    >>> found.stated.method, found.stated.value, found["mean"].value
    ('median', 10.5, 11.0)
    """

    def _summary(self) -> ConsensusRecord:
        return self.record(Reader.TERMINAL)


def reference_values(
    values: Any,
    uncertainties: Any = None,
    methods: Sequence[MethodLike] | None = None,
    p: float = 0.95,
    *,
    labels: Sequence[str] | None = None,
    degrees_of_freedom: Any = None,
    coverage_factors: Any = None,
    replicates: bool = False,
    exclude: Sequence[str] = (),
    reference: str | None = None,
    tolerance: float | str | None = None,
    equivalence: str = "correlated",
    leave_one_out: bool = False,
    bilateral: bool | None = None,
    scores: bool = False,
    sigma_pt: float | str | None = None,
    suitability: bool | int = False,
    rng: Seed = None,
    trials: float = DEFAULT_TRIALS,
    draws: int | None = None,
    muller_constant: float | str = medians.DEFAULT_CONSTANT,
) -> Consensus:
    """Reference values of a comparison side by side, and its degrees of equivalence.

    Parameters
    ----------
    values : array_like
        One result for each laboratory.
    uncertainties : array_like, optional
        Their standard uncertainties, with None for a laboratory that has none.
    methods : sequence of str or callable, optional
        Names, Python files or functions of (x, u). By default all that are built in,
        or those that need no uncertainties where there are none.
    p : float
        The coverage probability.
    labels : sequence of str, optional
        The laboratories' names.
    degrees_of_freedom : array_like, optional
        Of each laboratory's u; infinite where none is given.
    coverage_factors : array_like, optional
        The k of each laboratory's own U, for Eₙ alone; 2 where none is given.
    replicates : bool
        Values with the same label are one laboratory's replicates. Its result is their mean,
        with u = S/√n on n − 1 degrees of freedom; stated uncertainties are not used.
    exclude : sequence of str
        Labels of laboratories to leave out of the reference value. They are still judged,
        unless their result is text such as "<0.10".
    reference : str, optional
        The method to state and to judge laboratories by; by default the first.
    tolerance : float or str, optional
        A band about the reference value: a number in the values' unit, or text such as "2%".
    equivalence : {"correlated", "predictive"}
        "correlated" allows for a result's share in the reference value. "predictive" judges it
        as a new result, as NIST's tools do for hierarchical models, and puts τ into the pairs.
    leave_one_out : bool
        Judge each laboratory against the reference value of the others.
    bilateral : bool, optional
        Whether `to_dict` and `write` give every pair. By default `to_dict` does, and `write`
        does up to 100 laboratories.
    scores : bool
        Report z, z′, ζ and Eₙ.
    sigma_pt : float or str, optional
        A number, text such as "5%", or "robust" (the default). Giving it asks for the scores.
    suitability : bool or int
        Report each method's coverage and length on simulated comparisons with these
        uncertainties. A number says how many in each scenario.
    rng : int or numpy.random.Generator, optional
        The seed of the methods that simulate or sample.
    trials : int
        The number of trials of the Monte Carlo median.
    draws : int, optional
        The draws in each chain of a sampled method.
    muller_constant : float or str
        C in Müller's u = C·MAD/√(n − 1).

    Returns
    -------
    Consensus
        A `Result` for each method, with the degrees of equivalence.

    Raises
    ------
    InputError
        If the input is bad, or fewer than two laboratories are included.
    NoAnswerError
        If no method gives a reference value, or the one named as `reference` does not.

    Examples
    --------
    The weights are 4, 1 and 1, so the weighted mean is 63/6 with u = 1/√6:

    >>> found = reference_values([10, 11, 12], [0.5, 1, 1], ["weighted-mean", "median"])
    >>> round(found.stated.value, 4), round(found.stated.standard_uncertainty, 4)
    (10.5, 0.4082)
    >>> [each["consistent"] for each in found.degrees_of_equivalence()]
    [True, True, True]
    """
    p = check_probability(p)
    options = ComparisonOptions.checked(
        tolerance=tolerance,
        equivalence=equivalence,
        leave_one_out=leave_one_out,
        bilateral=bilateral,
        scores=scores,
        sigma_pt=sigma_pt,
        suitability=suitability,
        named_methods=methods is not None,
    )
    settings = Settings.checked(trials=trials, draws=draws, muller_constant=muller_constant)
    left_out = [str(label) for label in one_or_more(exclude)]
    laboratories = as_laboratories(
        values,
        uncertainties,
        labels=labels,
        degrees_of_freedom=degrees_of_freedom,
        coverage_factors=coverage_factors,
        exclude=left_out,
        replicates=replicates,
    )
    laboratories = fitting.exclude(laboratories, left_out)
    options.check_for(laboratories)
    chosen = fitting.choose(
        laboratories, None if methods is None else one_or_more(methods), reference
    )
    fits = fitting.Fitting(laboratories, chosen, p, settings, draw_entropy(rng))
    results, references, stated = fits.side_by_side(reference)
    return Consensus(
        results,
        references=references,
        reference=stated,
        fitting=fits,
        options=options,
        seed=recorded_seed(rng),
    )
