"""Doubles to decimal digits, rounded once."""

import math
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import TypeGuard

MISSING = "–"
WIDE = Context(800, ROUND_HALF_EVEN)  # digits for any two doubles, from 1e308 down to 1e-324


def known(x: float | None) -> TypeGuard[float]:
    return x is not None and math.isfinite(x)


def as_decimal(x: float, offset: Decimal = Decimal(0)) -> Decimal:
    """offset + x, with x to the 15 digits of a double where that changes only its last bit."""
    # The midpoint 59.385000000000005 is a tie, and must round as 59.385 does.
    short = f"{x:.15g}"
    return WIDE.add(
        offset, Decimal(short if abs(float(short) - x) <= math.ulp(x) else repr(float(x)))
    )


def last_place(x: float, digits: int) -> int:
    """The power of ten of the last digit, after rounding: 0.0996 to two digits is 0.10."""
    return Context(digits, ROUND_HALF_EVEN).plus(as_decimal(x)).adjusted() - digits + 1


def rounded(x: Decimal, place: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    return WIDE.plus(x.quantize(Decimal(f"1e{place}"), rounding, WIDE))


def digits_of(x: Decimal, place: int, power: int = 0) -> str:
    """x, rounded once at a decimal place, in units of a power of ten."""
    return f"{rounded(x, place).scaleb(-power, WIDE):f}"


def exponent_of(power: int) -> str:
    return f"e{power:+03}" if power else ""


def written_place(x: Decimal) -> int:
    return int(x.normalize(WIDE).as_tuple().exponent)
