"""Numbers as a metrologist writes them. All rounding happens here, and only for display."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import TypeGuard

from bayes_laplace.arrays import Record

MISSING = "–"
_WIDE = Context(800, ROUND_HALF_EVEN)  # any two doubles, side by side
_PLAIN_EXPONENTS = range(-6, 6)
ON_AXIS, TIGHT, ROOMY = 9, 11, 15  # digits that fit an axis, a crowded table and any other


def known(x: float | None) -> TypeGuard[float]:
    return x is not None and math.isfinite(x)


def _decimal(x: float, offset: Decimal = Decimal(0)) -> Decimal:
    # The midpoint 59.385000000000005 is a tie, and must round as 59.385 does.
    short = f"{x:.15g}"
    return _WIDE.add(
        offset, Decimal(short if abs(float(short) - x) <= math.ulp(x) else repr(float(x)))
    )


def _last_place(x: float, digits: int) -> int:
    """The power of ten of the last digit, after rounding: 0.0996 to two digits is 0.10."""
    return Context(digits, ROUND_HALF_EVEN).plus(_decimal(x)).adjusted() - digits + 1


def _rounded(x: Decimal, place: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    return _WIDE.plus(x.quantize(Decimal(f"1e{place}"), rounding, _WIDE))


def _digits(x: Decimal, place: int, power: int = 0) -> str:
    """x, rounded once at a decimal place, in units of a power of ten."""
    return f"{_rounded(x, place).scaleb(-power, _WIDE):f}"


def _exponent(power: int) -> str:
    return f"e{power:+03}" if power else ""


def significant(x: float | None, digits: int = 4) -> str:
    if not known(x):
        return MISSING
    place = _last_place(x, digits)
    leading = place + digits - 1
    power = 0 if leading in _PLAIN_EXPONENTS else leading
    return _digits(_decimal(x), place, power) + _exponent(power) if x else "0"


def fixed(x: float | None, decimals: int, sign: bool = False) -> str:
    return f"{_rounded(_decimal(x), -decimals):{'+' * sign}f}" if known(x) else MISSING


def per_cent(p: float) -> str:
    return f"{100 * p:.10g} %"


def _place_and_power(value: Decimal, uncertainty: float) -> tuple[int, int]:
    """The place of an uncertainty's second digit; the power of ten to write, if one is needed."""
    # With no uncertainty to round to, the value keeps the digits that it has.
    place = _last_place(uncertainty, 2) if uncertainty else _written_place(value)
    leading = max(_rounded(value, place).adjusted(), place + bool(uncertainty))
    return place, leading if leading < -4 or place > 4 else 0


def _written_place(x: Decimal) -> int:
    return int(x.normalize(_WIDE).as_tuple().exponent)


def with_uncertainty(
    value: float, uncertainty: float, offset: Decimal = Decimal(0), concise: bool = True
) -> str:
    """Two digits of uncertainty and the value to match (GUM 7.2): 1.23(10) or 1.23 ± 0.10."""
    if not (known(value) and known(uncertainty)):
        return simulated(value, None)
    number = _decimal(value, offset)
    place, power = _place_and_power(number, uncertainty)
    first, second = (_digits(x, place, power) for x in (number, _decimal(uncertainty)))
    if concise:
        return f"{first}({second.lstrip('0.') or 0}){_exponent(power)}"
    return f"({first} ± {second}){_exponent(power)}" if power else f"{first} ± {second}"


def _like(x: float, uncertainty: float, value: float, offset: Decimal) -> str:
    """x rounded as the value is, with the same power of ten."""
    place, power = _place_and_power(_decimal(value, offset), uncertainty)
    return _digits(_decimal(x, offset), place, power) + _exponent(power)


def simulated(value: float | None, error: float | None, digits: int = 4) -> str:
    """A figure with its standard error in brackets, or (?) where that is unknown."""
    if not known(value):
        return MISSING
    if not known(error):
        return f"{significant(value, 3)}(?)"
    if error <= 1e-9 * abs(value):
        return significant(value, digits)
    return with_uncertainty(value, error)


def delta(value: float | None, error: float | None = 0.0) -> str:
    """δ in per cent, ± its standard error if it was simulated."""
    if not known(value) or (known(error) and error < 1e-9):
        return fixed(value, 2, sign=True)
    if not known(error):
        return f"{fixed(value, 2, sign=True)} ± ?"
    return "+" * (value > 0) + with_uncertainty(value, error, concise=False)


@dataclass(frozen=True)
class Scale:
    """One decimal place, origin and power of ten for all the values in a table or on an axis."""

    offset: Decimal  # of the values given
    origin: Decimal  # taken off for display
    power: int
    place: int  # of the last digit shown, before the power is taken out

    @classmethod
    def around(
        cls,
        centre: float,
        spread: float,
        offset: Decimal,
        digits: int = 4,
        among: Iterable[float | None] = (),
        room: int = TIGHT,
    ) -> "Scale":
        """`spread` is shown with so many digits, and `among` are the other values to be shown.

        Plain numbers if they fit; else with their power of ten taken out; else, and only then,
        less the leading digits that they all share.
        """
        spread = spread or abs(centre) or 1
        leading = _last_place(spread, digits) + digits - 1
        if leading <= -3:  # leading zeros take the room of a guard digit
            digits = min(digits, 3)
        place = leading - digits + 1
        values = [_decimal(x, offset) for x in (centre, *among) if known(x)]
        top = max([leading, *(x.adjusted() for x in values if x)])
        if max(top, 0) - min(place, 0) < room and top >= -5 and place < 4:
            return cls(offset, Decimal(0), 0, place)
        width = max(_WIDE.subtract(max(values), min(values)), _decimal(spread)).adjusted()
        if top - place < room or top - width < 4:
            return cls(offset, Decimal(0), 0 if -5 <= top <= 5 else top, place)
        origin = _rounded(values[0], width + 2, ROUND_FLOOR)
        return cls(offset, origin, 0 if -4 < width < 5 else 3 * (width // 3), place)

    def keeping(self, written: Iterable[float]) -> "Scale":
        """With all the digits of values that the user wrote, if those fit."""
        values = [x for x in map(self._shifted, written) if x]
        place = min([self.place, *map(_written_place, values)])
        top = max([self.power, *(x.adjusted() for x in values)])
        return replace(self, place=place) if top - place < ROOMY else self

    def narrow(self) -> "Scale":
        """For uncertainties in a crowded table: without their long run of leading zeros."""
        crowded = not self.power and self.place < -5
        return replace(self, power=3 * ((self.place + 3) // 3)) if crowded else self

    def _beside(self, uncertainty: float | None) -> int:
        """The table's place, or a finer one where that would lose an uncertainty's two digits."""
        usable = known(uncertainty) and uncertainty
        return min(self.place, _last_place(usable, 2)) if usable else self.place

    def size(self, x: float | None) -> str:
        """An uncertainty, which is never shown as zero unless it is."""
        return self.difference(x, x)

    def difference(self, x: float | None, uncertainty: float | None = None) -> str:
        return _digits(_decimal(x), self._beside(uncertainty), self.power) if known(x) else MISSING

    def _shifted(self, x: float) -> Decimal:
        return _WIDE.subtract(_decimal(x, self.offset), self.origin)

    def value(self, x: float | None, uncertainty: float | None = None) -> str:
        place = self._beside(uncertainty)
        return _digits(self._shifted(x), place, self.power) if known(x) else MISSING

    def position(self, x: float) -> float:
        return float(self._shifted(x).scaleb(-self.power, _WIDE))

    @property
    def factor(self) -> float:
        return 10.0**-self.power

    def label(self, quantity: str, unit: str | None, shifted: bool = True) -> str:
        """Such as "value − 10000000 (1e-6 V)"."""
        origin = self.origin.normalize(_WIDE).copy_abs()
        written = f"{origin:f}" if -9 < origin.adjusted() < 18 else f"{origin:e}"
        less = f" {'−' if self.origin > 0 else '+'} {written}" if origin and shifted else ""
        units = " ".join(filter(None, [f"1e{self.power}" if self.power else None, unit]))
        return quantity + less + (f" ({units})" if units else "")


def reduced(result: Record) -> Record:
    """The value and interval of a result in JSON, less the input's offset."""
    return result.get("less_offset") or result


def statement(result: Record, p: float, offset: Decimal, unit: str | None = None) -> str:
    """A result in JSON as one line for a certificate."""
    value, unit = reduced(result)["value"], f" {unit}" if unit else ""
    standard, expanded = result["standard_uncertainty"], result["expanded_uncertainty"]
    parts = []
    if known(expanded):
        pair = with_uncertainty(value, expanded, offset, concise=False)
        factor = f"k = {fixed(k, 2)}, " if known(k := result["coverage_factor"]) else ""
        low, high = reduced(result)["interval"]
        if abs(low + high - 2 * value) > 0.02 * expanded + 4 * math.ulp(value):
            at, start, end = (_like(x, expanded, value, offset) for x in (value, low, high))
            pair = f"{at}{unit}, in the interval [{start}, {end}]"
        elif unit and not pair.startswith("("):
            pair = f"({pair})"
        parts.append(f"{pair}{unit} ({factor}p = {per_cent(p)})")
    if known(standard):
        concise = with_uncertainty(value, standard, offset)
        parts.append(f"u = {significant(standard, 2)}{unit}, that is {concise}{unit}")
    elif result["infinite_standard_uncertainty"]:
        parts.append("u is infinite")
    if not parts and not result["unavailable"]:
        parts.append(f"{offset + Decimal(f'{value:.15g}')}{unit}, with no uncertainty")
    return "; ".join(parts) or f"no answer. {result['unavailable']}"
