"""Degrees of equivalence, and the optional band of tolerance."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import special

from bayes_laplace.arrays import Record
from bayes_laplace.consensus.protocol import Reference
from bayes_laplace.errors import InputError
from bayes_laplace.methods.result import with_offset
from bayes_laplace.reading import Laboratories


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


def _degree(difference: float, standard: float, factor: float) -> Record:
    expanded = factor * standard
    return {
        "difference": difference,
        "standard_uncertainty": standard,
        "expanded_uncertainty": expanded,
        "coverage_factor": factor,
        "consistent": abs(difference) <= expanded if math.isfinite(expanded) else None,
    }


def unilateral(
    laboratories: Laboratories, reference: Reference, p: float, tolerance: Tolerance | None
) -> list[Record]:
    values, stated = laboratories.readings.values, laboratories.uncertainties
    own = np.zeros(len(values)) if stated is None else stated
    standards = np.sqrt(reference.difference_variances(own, laboratories.included)).tolist()
    value = float(reference.estimates.value[0])
    inside, outside = reference.factors or (normal_factor(p),) * 2
    factors = np.where(laboratories.included, inside, outside).tolist()
    each = zip(laboratories.labels, values.tolist(), standards, factors, strict=True)
    degrees = [{"laboratory": label, **_degree(x - value, u, k)} for label, x, u, k in each]
    if tolerance:
        band = tolerance.half_width(with_offset(laboratories.readings.offset, value))
        band += 4 * math.ulp(max(abs(value), band))  # a result on the limit is within it
        for degree in degrees:
            degree["within_tolerance"] = abs(degree["difference"]) <= band
    return degrees


def bilateral(laboratories: Laboratories, p: float) -> list[Record]:
    """Each pair once. The reference value cancels, and the two results are independent."""
    values, stated = laboratories.readings.values, laboratories.uncertainties
    own = [math.nan] * len(values) if stated is None else stated.tolist()
    factor = normal_factor(p)
    results = zip(laboratories.labels, values.tolist(), own, strict=True)
    return [
        {"laboratory": first, "other": second, **_degree(x - y, math.hypot(u, v), factor)}
        for (first, x, u), (second, y, v) in combinations(results, 2)
    ]
