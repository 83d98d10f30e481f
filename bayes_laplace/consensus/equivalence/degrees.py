"""Degrees of equivalence."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.consensus.methods.protocol import Reference
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.records.consensus import BilateralRecord
from bayes_laplace.records.result import DegreeRecord, UnilateralRecord


def normal_factor(p: float) -> float:
    """The k for which ±k standard deviations hold p of a normal distribution."""
    return float(-special.ndtri((1 - p) / 2))


def _factors(expanded: Floats, standards: Floats) -> Floats:
    """k = U/u, which an infinite u does not have."""
    return np.where(np.isfinite(standards), expanded / standards, np.nan)


@dataclass(frozen=True)
class Degrees:
    """Differences d, with u(d) and k. What cannot be known is NaN."""

    differences: Floats
    standards: Floats
    factors: Floats
    simulated: Floats | None = None  # U(d), where it is no multiple of u(d), which may be infinite

    @property
    def expanded(self) -> Floats:
        return self.factors * self.standards if self.simulated is None else self.simulated

    @property
    def agree(self) -> Floats:
        """One where |d| ≤ U(d), zero where not, and NaN where there is no U(d)."""
        expanded = self.expanded
        return np.where(np.isfinite(expanded), np.abs(self.differences) <= expanded, np.nan)

    def records(self) -> list[DegreeRecord]:
        columns = np.array(
            [self.differences, self.standards, self.expanded, self.factors, self.agree]
        )
        return [
            {
                "difference": d,
                "standard_uncertainty": u,
                "expanded_uncertainty": expanded,
                "coverage_factor": k,
                "consistent": None if math.isnan(agrees) else bool(agrees),
            }
            for d, u, expanded, k, agrees in columns.T.tolist()
        ]


@dataclass(frozen=True)
class Judge:
    """Degrees of equivalence of these results, for users and for studies alike."""

    values: Floats
    stated: Floats | None
    included: NDArray[np.bool_]
    p: float
    predictive: bool = False  # each result is judged as if it were a new one

    def unilateral(self, reference: Reference) -> Degrees:
        """d = x − reference value for each laboratory, with u(d) as the method sees it."""
        own = np.zeros(len(self.values)) if self.stated is None else self.stated
        normal = normal_factor(self.p)
        inside, outside = reference.factors or (normal, normal)
        standards = np.sqrt(reference.difference_variances(own, self.included, self.predictive))
        factors = np.where(self.included & (not self.predictive), inside, outside)
        if self.predictive and reference.predictive:
            factors = _factors(
                reference.predictive.unilateral(own, self.included, self.p), standards
            )
        return Degrees(reference.differences(self.values), standards, factors)

    def bilateral(self, reference: Reference) -> Degrees:
        """Each pair once. The reference value cancels, and the two results are independent."""
        x = self.values
        first, second = np.triu_indices(len(x), 1)
        u = np.full(len(x), np.nan) if self.stated is None else self.stated
        spreads = np.sqrt(reference.result_variances(u, self.included)) if self.predictive else u
        standards = np.hypot(spreads[first], spreads[second])
        differences = x[first] - x[second]
        if self.predictive and reference.predictive:
            expanded = reference.predictive.bilateral(u, self.included, self.p)
            return Degrees(differences, standards, _factors(expanded, standards), expanded)
        return Degrees(differences, standards, np.full(len(first), normal_factor(self.p)))

    def leaving_one_out(
        self, whole: Reference, without: Iterable[tuple[int, Reference | NoAnswerError | None]] = ()
    ) -> "Verdicts":
        """Each row of `without` against the reference value of the others, the rest as ever."""
        found = self.unilateral(whole)
        differences = found.differences
        standards = found.standards
        factors = found.factors
        references = np.full(len(self.values), whole.standard)
        flagged = []
        reasons = {}
        for row, reference in without:
            differences[row] = standards[row] = factors[row] = references[row] = np.nan
            if isinstance(reference, NoAnswerError):
                reasons[row] = str(reference)
            elif reference is not None:
                if why := reference.why_no_standard:
                    reasons[row] = why
                own = None if self.stated is None else self.stated[[row]]
                alone = replace(
                    self, values=self.values[[row]], stated=own, included=np.array([False])
                )
                one = alone.unilateral(reference)
                differences[row] = one.differences[0]
                standards[row] = one.standards[0]
                factors[row] = one.factors[0]
                references[row] = reference.standard
                if reference.estimates.flags:
                    flagged.append(row)
        return Verdicts(Degrees(differences, standards, factors), references, flagged, reasons)


class Verdicts(NamedTuple):
    degrees: Degrees
    reference_standards: Floats  # the u of the value that each laboratory is judged against
    flagged: list[int]  # the rows without which a fit failed its diagnostics
    reasons: dict[int, str]  # why, without a row, the others give no value or no u


def unilateral_records(
    labels: Sequence[str], degrees: Degrees, band: float | None
) -> list[UnilateralRecord]:
    records: list[UnilateralRecord] = [
        {"laboratory": label, **degree}  # type: ignore[typeddict-item]
        for label, degree in zip(labels, degrees.records(), strict=True)
    ]
    if band is not None:
        for record, d in zip(records, degrees.differences.tolist(), strict=True):
            record["within_tolerance"] = None if math.isnan(d) else abs(d) <= band
    return records


def bilateral_records(labels: Sequence[str], degrees: Degrees) -> list[BilateralRecord]:
    return [
        {"laboratory": one, "other": other, **pair}
        for (one, other), pair in zip(combinations(labels, 2), degrees.records(), strict=True)
    ]
