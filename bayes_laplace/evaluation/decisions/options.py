"""What a user wants decided, checked where it enters."""

import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from numbers import Real

from bayes_laplace.arguments import check_name, one_or_more
from bayes_laplace.data_set import LARGEST_READING, SMALLEST_SPREAD
from bayes_laplace.distributions.closed_form.posterior import check_content
from bayes_laplace.errors import InputError

SIDES = ("lower", "upper")
Limit = float | str | Decimal | None
Limits = tuple[Decimal | None, Decimal | None]


def _limit(given: object, side: str) -> Decimal | None:
    """As a decimal, which keeps the digits of a limit far from zero."""
    if given is None:
        return None
    try:
        limit = Decimal(str(given).strip().replace("−", "-"))
    except InvalidOperation:
        limit = Decimal("nan")
    if limit.is_infinite() and (limit > 0) == (side == "upper"):
        return None
    if limit.is_nan() or not math.isfinite(limit):
        raise InputError(f"The {side} specification limit must be a number, not {given!r}.")
    return limit


def check_limits(given: object) -> Limits:
    if len(pair := one_or_more(given)) != 2:
        raise InputError(
            f"Give the limits as (lower, upper), with None for no limit, not {given!r}."
        )
    lower = _limit(pair[0], "lower")
    upper = _limit(pair[1], "upper")
    if lower is None and upper is None:
        raise InputError("Conformity needs a lower or an upper specification limit.")
    if lower is not None and upper is not None and lower >= upper:
        raise InputError(
            f"The lower specification limit {lower} must lie below the upper, {upper}."
        )
    return lower, upper


def check_positive(given: object, name: str) -> float:
    if isinstance(given, bool) or not isinstance(given, Real | Decimal):
        raise InputError(f"{name} must be a number, not {given!r}.")
    if not SMALLEST_SPREAD < float(given) < LARGEST_READING:
        raise InputError(f"{name} must be positive and finite, not {given}.")
    return float(given)


def check_resolution(given: object) -> float:
    """Zero for none."""
    return 0.0 if given is None else check_positive(given, "The resolution")


@dataclass(frozen=True, kw_only=True)
class DecisionOptions:
    """As `compare` takes them. It is false if nothing is to be decided."""

    bound: str | None = None
    limits: Limits | None = None
    next_reading: bool = False
    content: float | None = None
    target: float | None = None

    @classmethod
    def checked(
        cls,
        *,
        bound: str | None,
        limits: object,
        next_reading: bool,
        content: object,
        target: object,
    ) -> "DecisionOptions":
        return cls(
            bound=None if bound is None else check_name(bound, SIDES, "bound"),
            limits=None if limits is None else check_limits(limits),
            next_reading=bool(next_reading),
            content=None if content is None else check_content(content),
            target=None if target is None else check_positive(target, "The target U"),
        )

    def __bool__(self) -> bool:
        return self != DecisionOptions()
