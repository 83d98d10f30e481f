"""A result as one line for a certificate."""

import math
from decimal import Decimal

from bayes_laplace.notation.numbers import (
    fixed,
    per_cent,
    rounded_like,
    significant,
    with_uncertainty,
)
from bayes_laplace.notation.rounding import known
from bayes_laplace.records.numbers import present
from bayes_laplace.records.result import Location, ResultRecord

# Sides that differ by this share of U put each end 1 % of U off, which is less than a unit in U's
# second digit. Ends may also be off by a few roundings.
_LOPSIDED = 0.02
_ROUNDINGS = 4


def reduced(result: ResultRecord) -> Location:
    """The value and interval of a result in JSON, less the input's offset."""
    return result.get("less_offset") or result


def is_off_centre(result: ResultRecord) -> bool:
    """Whether it has an interval that the value ± U would misstate."""
    value = reduced(result)["value"]
    interval = reduced(result)["interval"]
    if value is None or interval is None:
        return False
    slack = _LOPSIDED * present(result["expanded_uncertainty"]) + _ROUNDINGS * math.ulp(value)
    return abs(sum(interval) - 2 * value) > slack


def statement(result: ResultRecord, p: float, offset: Decimal, unit: str | None = None) -> str:
    """A result in JSON as one line for a certificate."""
    return "; ".join(clauses(result, p, offset, unit))


def clauses(result: ResultRecord, p: float, offset: Decimal, unit: str | None = None) -> list[str]:
    """The statement's parts: that of U and that of u, as far as they are known."""
    value = reduced(result)["value"]
    standard = result["standard_uncertainty"]
    expanded = result["expanded_uncertainty"]
    unit = f" {unit}" if unit else ""
    parts = []
    if known(expanded):
        value = present(value)
        pair = with_uncertainty(value, expanded, offset, concise=False)
        factor = f"k = {fixed(k, 2)}, " if known(k := result["coverage_factor"]) else ""
        if is_off_centre(result):
            low, high = present(reduced(result)["interval"])
            at, start, end = (rounded_like(x, expanded, value, offset) for x in (value, low, high))
            pair = f"{at}{unit}, in the interval [{start}, {end}]"
        elif unit and not pair.startswith("("):
            pair = f"({pair})"
        parts.append(f"{pair}{unit} ({factor}p = {per_cent(p)})")
    if known(standard):
        concise = with_uncertainty(present(value), standard, offset)
        parts.append(f"u = {significant(standard, 2)}{unit}, that is {concise}{unit}")
    elif result["infinite_standard_uncertainty"]:
        parts.append("u is infinite")
    if not parts and not result["unavailable"]:
        parts.append(f"{offset + Decimal(f'{value:.15g}')}{unit}, with no uncertainty")
    return parts or [f"no answer. {result['unavailable']}"]
