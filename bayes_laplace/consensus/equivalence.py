"""Degrees of equivalence, and the optional band of tolerance."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.consensus.protocol import Reference
from bayes_laplace.errors import InputError
from bayes_laplace.evaluation.result import with_offset
from bayes_laplace.reading import Laboratories
from bayes_laplace.records.consensus import BilateralRecord
from bayes_laplace.records.result import DegreeRecord, UnilateralRecord


@dataclass(frozen=True)
class Tolerance:
    size: float
    in_per_cent: bool

    @classmethod
    def parse(cls, given: str | float) -> "Tolerance":
        text = str(given).strip().removeprefix("±").removeprefix("+-").strip()
        try:
            size = float(text.removesuffix("%"))
        except ValueError:
            size = math.nan
        if not 0 < size < math.inf:
            raise InputError(
                f"A tolerance is a positive number in the values' unit, or a share such as 2%, "
                f"not {given!r}."
            )
        return cls(size, text.endswith("%"))

    def half_width(self, reference_value: float) -> float:
        return self.size * abs(reference_value) / 100 if self.in_per_cent else self.size


def normal_factor(p: float) -> float:
    return float(-special.ndtri((1 - p) / 2))


@dataclass(frozen=True)
class Degrees:
    """Differences d, with u(d) and k. What cannot be known is NaN."""

    differences: Floats
    standards: Floats
    factors: Floats

    @property
    def agree(self) -> Floats:
        """One where |d| ≤ U(d), zero where not, and NaN where there is no U(d)."""
        expanded = self.factors * self.standards
        return np.where(np.isfinite(expanded), np.abs(self.differences) <= expanded, np.nan)

    def records(self) -> list[DegreeRecord]:
        columns = np.array([self.differences, self.standards, self.factors, self.agree])
        return [
            {
                "difference": d,
                "standard_uncertainty": u,
                "expanded_uncertainty": k * u,
                "coverage_factor": k,
                "consistent": None if math.isnan(agrees) else bool(agrees),
            }
            for d, u, k, agrees in columns.T.tolist()
        ]


def judge(
    reference: Reference,
    values: Floats,
    stated: Floats | None,
    included: NDArray[np.bool_],
    p: float,
) -> Degrees:
    """Every laboratory against a reference value, for users and for studies alike."""
    own = np.zeros(len(values)) if stated is None else stated
    inside, outside = reference.factors or (normal_factor(p),) * 2
    return Degrees(
        reference.differences(values),
        np.sqrt(reference.difference_variances(own, included)),
        np.where(included, inside, outside),
    )


def unilateral(
    laboratories: Laboratories, reference: Reference, p: float, tolerance: Tolerance | None
) -> list[UnilateralRecord]:
    values, stated = laboratories.readings.values, laboratories.uncertainties
    judged = judge(reference, values, stated, laboratories.included, p).records()
    each = zip(laboratories.labels, judged, strict=True)
    degrees: list[UnilateralRecord] = [
        {
            "laboratory": label,
            "difference": degree["difference"],
            "standard_uncertainty": degree["standard_uncertainty"],
            "expanded_uncertainty": degree["expanded_uncertainty"],
            "coverage_factor": degree["coverage_factor"],
            "consistent": degree["consistent"],
        }
        for label, degree in each
    ]
    if tolerance:
        value = float(reference.estimates.value[0])
        band = tolerance.half_width(with_offset(laboratories.readings.offset, value))
        band += 4 * math.ulp(max(abs(value), band))  # a result on the limit is within it
        for degree in degrees:
            degree["within_tolerance"] = abs(degree["difference"]) <= band
    return degrees


def bilateral(laboratories: Laboratories, p: float) -> list[BilateralRecord]:
    """Each pair once. The reference value cancels, and the two results are independent."""
    x, labels, stated = (
        laboratories.readings.values,
        laboratories.labels,
        laboratories.uncertainties,
    )
    u = np.full(len(x), np.nan) if stated is None else stated
    first, second = np.triu_indices(len(x), 1)
    factors = np.full(len(first), normal_factor(p))
    pairs = Degrees(x[first] - x[second], np.hypot(u[first], u[second]), factors).records()
    return [
        {"laboratory": labels[i], "other": labels[j], **pair}
        for i, j, pair in zip(first.tolist(), second.tolist(), pairs, strict=True)
    ]
