"""Numbers as a metrologist writes them. All rounding happens here, and only for display."""

import math
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from typing import TypeGuard

from bayes_laplace.arrays import Record

MISSING = "–"
_WIDE = Context(prec=800)  # any two doubles, side by side
_PLAIN_EXPONENTS = range(-6, 6)


def known(x: float | None) -> TypeGuard[float]:
    return x is not None and math.isfinite(x)


def _decimal(x: float, offset: Decimal = Decimal(0)) -> Decimal:
    # The midpoint 59.385000000000005 is a tie, and must round as 59.385 does.
    short = f"{x:.15g}"
    return _WIDE.add(
        offset, Decimal(short if abs(float(short) - x) <= math.ulp(x) else repr(float(x)))
    )


def _leading_place(x: float, digits: int) -> int:
    """The power of ten of the first digit, after rounding: 0.0996 to two digits is 0.10."""
    return Context(prec=digits).plus(_decimal(x)).adjusted()


def _at_place(x: Decimal, place: int) -> str:
    return f"{_WIDE.plus(x.quantize(Decimal(1).scaleb(place), context=_WIDE)):f}"


def significant(x: float | None, digits: int = 4) -> str:
    if not known(x):
        return MISSING
    place = _leading_place(x, digits)
    if x == 0 or place in _PLAIN_EXPONENTS:
        return _at_place(_decimal(x), place - digits + 1) if x else "0"
    return f"{x:.{digits - 1}e}"


def fixed(x: float | None, decimals: int, sign: bool = False) -> str:
    return f"{x:{'+' * sign}z.{decimals}f}" if known(x) else MISSING


def per_cent(p: float) -> str:
    return f"{100 * p:.10g} %"


def _power(value: Decimal, uncertainty: float) -> int:
    """The power of ten to write, or zero where plain digits serve."""
    leading = max(abs(value), _decimal(uncertainty)).adjusted()
    return leading if leading < -4 or _leading_place(uncertainty, 2) > 5 else 0


def with_uncertainty(
    value: float, uncertainty: float, offset: Decimal = Decimal(0), concise: bool = True
) -> str:
    """Two digits of uncertainty and the value to match (GUM 7.2): 1.23(10) or 1.23 ± 0.10."""
    from sciform import Formatter

    number = _decimal(value, offset)
    formatter = Formatter(
        round_mode="sig_fig",
        ndigits=2,
        paren_uncertainty=concise,
        exp_mode="scientific" if _power(number, uncertainty) else "fixed_point",
    )
    with localcontext(_WIDE):
        return str(formatter(number, _decimal(uncertainty)))


def _like(x: float, uncertainty: float, value: float, offset: Decimal) -> str:
    """x rounded as the value is, with the same power of ten."""
    power = _power(_decimal(value, offset), uncertainty)
    digits = _at_place(
        _decimal(x, offset).scaleb(-power, _WIDE), _leading_place(uncertainty, 2) - 1 - power
    )
    return f"{digits}e{power:+03}" if power else digits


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
    place: int

    @classmethod
    def around(cls, centre: float, spread: float, offset: Decimal, digits: int = 4) -> "Scale":
        """`spread` is shown with so many digits."""
        leading, middle = _leading_place(spread or 1, digits), _decimal(centre, offset)
        origin = Decimal(0)
        if leading == -3:  # leading zeros take the room of a guard digit
            digits = min(digits, 3)
        if middle and middle.adjusted() - leading > 5:
            origin = middle.quantize(Decimal(1).scaleb(leading + 2), "ROUND_FLOOR", _WIDE)
        power = 0 if -4 < leading < 5 else 3 * (leading // 3)
        return cls(offset, origin, power, leading - digits + 1 - power)

    def size(self, x: float | None) -> str:
        return _at_place(_decimal(x).scaleb(-self.power), self.place) if known(x) else MISSING

    def _shifted(self, x: float) -> Decimal:
        return _WIDE.subtract(_decimal(x, self.offset), self.origin).scaleb(-self.power, _WIDE)

    def value(self, x: float | None) -> str:
        return _at_place(self._shifted(x), self.place) if known(x) else MISSING

    def position(self, x: float) -> float:
        return float(self._shifted(x))

    @property
    def factor(self) -> float:
        return 10.0**-self.power

    def label(self, quantity: str, unit: str | None, shifted: bool = True) -> str:
        """Such as "value − 10000000 (1e-6 V)"."""
        origin = self.origin.normalize(_WIDE)
        written = f"{abs(origin):f}" if -9 < origin.adjusted() < 18 else f"{abs(origin):e}"
        less = f" {'−' if origin > 0 else '+'} {written}" if origin and shifted else ""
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
        factor = (
            f"k = {result['coverage_factor']:.2f}, " if known(result["coverage_factor"]) else ""
        )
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
    return "; ".join(parts) or f"no answer. {result['unavailable']}"
