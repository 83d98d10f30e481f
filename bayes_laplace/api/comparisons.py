"""Reference values of a laboratory comparison."""

from collections.abc import Sequence
from typing import Any

from bayes_laplace.arguments import check_probability, one_or_more, recorded_seed
from bayes_laplace.arrays import Seed
from bayes_laplace.consensus import fitting
from bayes_laplace.consensus.comparison import KeyComparison
from bayes_laplace.consensus.options import Reader, Wishes
from bayes_laplace.methods.protocol import Settings
from bayes_laplace.methods.protocol.request import DEFAULT_TRIALS, draw_entropy
from bayes_laplace.plugins.resolving import MethodLike
from bayes_laplace.reading import as_laboratories
from bayes_laplace.records.consensus import ConsensusRecord
from bayes_laplace.report.reportable import Reportable
from bayes_laplace.robust import medians


class Consensus(KeyComparison, Reportable):
    """Reference values by method, with `.degrees_of_equivalence()` and `.write(folder)`."""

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
    values, uncertainties, labels, degrees_of_freedom
        One for each laboratory. Uncertainties are standard ones, or None for a laboratory
        that has none.
    methods
        Names, Python files or functions of (x, u). By default all that are built in,
        or those that need no uncertainties where there are none.
    coverage_factors
        The k of each laboratory's own U, for Eₙ alone; 2 where none is given.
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
    equivalence
        "correlated" allows for a result's share in the reference value. "predictive" judges it
        as a new result, as NIST's tools do for hierarchical models, and puts τ into the pairs.
    leave_one_out
        Judge each laboratory against the reference value of the others.
    bilateral
        Whether `to_dict` and `write` give every pair. By default `to_dict` does, and `write`
        does up to 100 laboratories.
    scores, sigma_pt
        Report z, z′, ζ and Eₙ. σ_pt is a number, text such as "5%", or "robust" (the default).
        Giving it asks for the scores.
    suitability
        Report each method's coverage and length on simulated comparisons with these
        uncertainties. A number says how many in each scenario.
    """
    p = check_probability(p)
    of_degrees = tolerance, equivalence, leave_one_out, bilateral
    wishes = Wishes.checked(*of_degrees, scores, sigma_pt, suitability, methods is not None)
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
    wishes.check_for(laboratories)
    chosen = fitting.choose(
        laboratories, None if methods is None else one_or_more(methods), reference
    )
    fits = fitting.Fitting(laboratories, chosen, p, settings, draw_entropy(rng))
    return Consensus(*fits.side_by_side(reference), fits, wishes, recorded_seed(rng))
