"""Many figures written alike, in a table or on an axis."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, Decimal

from bayes_laplace.notation.rounding import (
    MISSING,
    WIDE,
    as_decimal,
    digits_of,
    known,
    last_place,
    rounded,
    written_place,
)

# The digits that fit an axis, a crowded table and any other.
ON_AXIS = 9
TIGHT = 11
ROOMY = 15
# The rest are choices of layout. A place is the power of ten of a digit.
_LOWEST_PLAIN_PLACE = -5  # of the first digit of a number without a power of ten
_HIGHEST_PLAIN_PLACE = 5
_MOST_TRAILING_ZEROS = 3
_FEWEST_SHARED_DIGITS = 4  # for which an origin is worth taking off
_PLAIN_WIDTHS = range(-3, 5)  # places of the values' range that need no power beside an origin


def _as_prefix(place: int) -> int:
    """The multiple of three at or below it, as SI prefixes have."""
    return 3 * (place // 3)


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
        centre: float | None,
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
        spread = spread or abs(centre or 0) or 1
        leading = last_place(spread, digits) + digits - 1
        if leading <= -3:  # leading zeros take the room of a guard digit
            digits = min(digits, 3)
        place = leading - digits + 1
        values = [as_decimal(x, offset) for x in (centre, *among) if known(x)]
        top = max([leading, *(x.adjusted() for x in values if x)])
        fits = max(top, 0) - min(place, 0) < room
        if fits and top >= _LOWEST_PLAIN_PLACE and place <= _MOST_TRAILING_ZEROS:
            return cls(offset, origin=Decimal(0), power=0, place=place)
        width = max(WIDE.subtract(max(values), min(values)), as_decimal(spread)).adjusted()
        if top - place < room or top - width < _FEWEST_SHARED_DIGITS:
            power = 0 if _LOWEST_PLAIN_PLACE <= top <= _HIGHEST_PLAIN_PLACE else top
            return cls(offset, origin=Decimal(0), power=power, place=place)
        origin = rounded(values[0], width + 2, ROUND_FLOOR)  # two places above the values' range
        power = 0 if width in _PLAIN_WIDTHS else _as_prefix(width)
        return cls(offset, origin=origin, power=power, place=place)

    def keeping(self, written: Iterable[float]) -> "Scale":
        """With all the digits of values that the user wrote, if those fit."""
        values = [x for x in map(self._shifted, written) if x]
        place = min([self.place, *map(written_place, values)])
        top = max([self.power, *(x.adjusted() for x in values)])
        return replace(self, place=place) if top - place < ROOMY else self

    def narrow(self) -> "Scale":
        """For uncertainties in a crowded table: without their long run of leading zeros."""
        crowded = not self.power and self.place < _LOWEST_PLAIN_PLACE
        return replace(self, power=_as_prefix(self.place + 3)) if crowded else self

    def _beside(self, uncertainty: float | None) -> int:
        """The table's place, or a finer one where that would lose an uncertainty's two digits."""
        usable = known(uncertainty) and uncertainty
        return min(self.place, last_place(usable, 2)) if usable else self.place

    def size(self, x: float | None) -> str:
        """An uncertainty, which is never shown as zero unless it is."""
        return self.difference(x, x)

    def difference(self, x: float | None, uncertainty: float | None = None) -> str:
        return (
            digits_of(as_decimal(x), self._beside(uncertainty), self.power) if known(x) else MISSING
        )

    def _shifted(self, x: float) -> Decimal:
        return WIDE.subtract(as_decimal(x, self.offset), self.origin)

    def value(self, x: float | None, uncertainty: float | None = None) -> str:
        place = self._beside(uncertainty)
        return digits_of(self._shifted(x), place, self.power) if known(x) else MISSING

    def position(self, x: float) -> float:
        return float(self._shifted(x).scaleb(-self.power, WIDE))

    @property
    def factor(self) -> float:
        return 10.0**-self.power

    def label(self, quantity: str, unit: str | None, shifted: bool = True) -> str:
        """Such as "value − 10000000 (1e-6 V)"."""
        origin = self.origin.normalize(WIDE).copy_abs()
        written = f"{origin:f}" if -9 < origin.adjusted() < 18 else f"{origin:e}"
        less = f" {'−' if self.origin > 0 else '+'} {written}" if origin and shifted else ""
        units = " ".join(filter(None, [f"1e{self.power}" if self.power else None, unit]))
        return quantity + less + (f" ({units})" if units else "")
