"""What a user asks of a comparison beyond its reference values."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import cast, get_args

from bayes_laplace.arguments import check_count, check_name
from bayes_laplace.consensus.equivalence.tolerance import Tolerance
from bayes_laplace.errors import InputError
from bayes_laplace.reading import Laboratories
from bayes_laplace.records.consensus import Convention

MOST_IN_FOLDER = 100  # laboratories whose pairs are written unasked


class Reader(Enum):
    TERMINAL = auto()
    FOLDER = auto()
    PROGRAM = auto()  # --json or to_dict(), which may rely on every key


def stated_sigma(given: float | str | None) -> Tolerance | None:
    """σ_pt; None for the robust one."""
    if given is None or str(given).strip().lower() == "robust":
        return None
    return Tolerance.parse(given, "Unless it is 'robust', σ_pt")


def check_comparisons(count: object) -> int:
    return check_count(count, "The number of simulated comparisons", 100, 100_000)


@dataclass(frozen=True, kw_only=True)
class ComparisonOptions:
    """The options of `reference_values`, which describes them, once they are checked."""

    tolerance: Tolerance | None
    equivalence: Convention
    leave_one_out: bool
    bilateral: bool | None
    scores: bool
    sigma_pt: Tolerance | None
    suitability: bool
    comparisons: int | None
    named_methods: bool  # so that the slow ones among them are wanted too

    @classmethod
    def checked(
        cls,
        *,
        tolerance: float | str | None,
        equivalence: str,
        leave_one_out: bool,
        bilateral: bool | None,
        scores: bool,
        sigma_pt: float | str | None,
        suitability: bool | int,
        named_methods: bool,
    ) -> "ComparisonOptions":
        kind = check_name(equivalence, get_args(Convention), "kind of equivalence")
        return cls(
            tolerance=None if tolerance is None else Tolerance.parse(tolerance),
            equivalence=cast(Convention, kind),
            leave_one_out=bool(leave_one_out),
            bilateral=bilateral,
            scores=scores or sigma_pt is not None,
            sigma_pt=stated_sigma(sigma_pt),
            suitability=suitability is not False,
            comparisons=None if isinstance(suitability, bool) else check_comparisons(suitability),
            named_methods=named_methods,
        )

    def check_for(self, laboratories: Laboratories) -> None:
        if self.leave_one_out and (n := laboratories.included.sum()) < 3:
            raise InputError(
                f"Leaving one out needs at least three included laboratories, not {n}."
            )

    def has_pairs(self, reader: Reader, laboratories: int) -> bool:
        """Their number grows as the square of that of the laboratories."""
        if reader is Reader.TERMINAL:
            return False
        usual = reader is Reader.PROGRAM or laboratories <= MOST_IN_FOLDER
        return usual if self.bilateral is None else self.bilateral
