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

ON_AXIS, TIGHT, ROOMY = 9, 11, 15  # digits that fit an axis, a crowded table and any other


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
        if max(top, 0) - min(place, 0) < room and top >= -5 and place < 4:
            return cls(offset, Decimal(0), 0, place)
        width = max(WIDE.subtract(max(values), min(values)), as_decimal(spread)).adjusted()
        if top - place < room or top - width < 4:
            return cls(offset, Decimal(0), 0 if -5 <= top <= 5 else top, place)
        origin = rounded(values[0], width + 2, ROUND_FLOOR)
        return cls(offset, origin, 0 if -4 < width < 5 else 3 * (width // 3), place)

    def keeping(self, written: Iterable[float]) -> "Scale":
        """With all the digits of values that the user wrote, if those fit."""
        values = [x for x in map(self._shifted, written) if x]
        place = min([self.place, *map(written_place, values)])
        top = max([self.power, *(x.adjusted() for x in values)])
        return replace(self, place=place) if top - place < ROOMY else self

    def narrow(self) -> "Scale":
        """For uncertainties in a crowded table: without their long run of leading zeros."""
        crowded = not self.power and self.place < -5
        return replace(self, power=3 * ((self.place + 3) // 3)) if crowded else self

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
