"""A width in the values' unit or in per cent of the reference value: a tolerance, or σ_pt."""

import math
from dataclasses import dataclass

from bayes_laplace.errors import InputError


@dataclass(frozen=True)
class Tolerance:
    size: float
    in_per_cent: bool

    @classmethod
    def parse(cls, given: str | float, what: str = "A tolerance") -> "Tolerance":
        text = str(given).strip().removeprefix("±").removeprefix("+-").strip()
        try:
            size = float(text.removesuffix("%"))
        except ValueError:
            size = math.nan
        if not 0 < size < math.inf:
            raise InputError(
                f"{what} is a positive number in the values' unit, or a share such as 2%, "
                f"not {given!r}."
            )
        return cls(size, text.endswith("%"))

    def half_width(self, reference_value: float) -> float:
        return self.size * abs(reference_value) / 100 if self.in_per_cent else self.size
