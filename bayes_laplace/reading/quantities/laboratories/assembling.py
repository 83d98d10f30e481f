"""What laboratories' results need, whether they come from a file or from Python."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_LABORATORIES
from bayes_laplace.reading.parsing.numbers import Numbers, Rows, check_positive
from bayes_laplace.reading.parsing.numerals import quoted
from bayes_laplace.reading.records import Readings


@dataclass(frozen=True)
class Laboratories:
    """The results of a comparison. Uncertainties are standard ones: positive, or NaN for none."""

    readings: Readings
    labels: tuple[str, ...]
    included: NDArray[np.bool_]
    uncertainties: Floats | None = None
    degrees_of_freedom: Floats | None = None  # inf where none is stated
    absent: tuple[str, ...] = ()  # laboratories that gave no number
    warnings: tuple[str, ...] = ()  # reasons to doubt that the table was understood

    def warned(self, *warnings: str) -> "Laboratories":
        return replace(self, warnings=(*self.warnings, *warnings))

    @property
    def everyone(self) -> tuple[str, ...]:
        return self.labels + self.absent


def named(labels: Sequence[str]) -> str:
    more = f" and {len(labels) - 20} more" if len(labels) > 20 else ""
    return ", ".join(map(quoted, labels[:20])) + more


def tidy(name: str) -> str:
    """One spelling for names that look the same."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


def lookalikes(names: Iterable[str], things: str) -> dict[str, str]:
    """A warning for each name that may be another one mistyped. Co and CO are not the same."""
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".,;:*")
        spellings.setdefault(plain, []).append(name)
    return {
        name: f"{named(alike)} were taken as different {things}; if they are one, spell them alike."
        for alike in spellings.values()
        if len(alike) > 1
        for name in alike
    }


def names_of(labels: Sequence[str], rows: Iterable[int]) -> list[str]:
    """A row without a label goes by its number."""
    return [labels[row] or str(row + 1) for row in rows]


def positions_by_name(names: Iterable[str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        found.setdefault(name, []).append(at)
    return found


def with_gaps(known: NDArray[np.bool_], uncertainties: Floats) -> Floats | None:
    """The known uncertainties among NaN for the rest; None if there are none."""
    spread = np.full(len(known), np.nan)
    spread[known] = uncertainties
    return spread if known.any() else None


def too_many_laboratories() -> InputError:
    return InputError(f"There are more than {MAX_LABORATORIES:,} laboratories, which is the limit.")


def degrees(numbers: Numbers, rows: Rows) -> Floats:
    """Degrees of freedom, infinite where none are stated."""
    stated = replace(numbers, values=np.where(numbers.present, numbers.values, np.inf))
    return check_positive(stated, rows, "number of degrees of freedom")


def assemble(
    readings: Readings,
    names: Sequence[str],
    included: Sequence[bool],
    uncertainties: Floats | None,
    degrees_of_freedom: Floats | None,
    labels: Iterable[str],
) -> Laboratories:
    """Put a comparison together. `names` go with the readings; `labels` are all that were given."""
    if len(names) > MAX_LABORATORIES:
        raise too_many_laboratories()
    notes, with_value = list(readings.notes), set(names)
    absent = [label for label in dict.fromkeys(labels) if label and label not in with_value]
    if absent:
        notes.append(f"There is no value for {named(absent)}.")
    if shared := repeated(names):
        notes.append(
            f"Results that share a label ({named(shared)}) were numbered, and count as independent."
        )
    if not any(included) and readings.group is None:  # one group must not stop the others
        raise InputError("No laboratory is included in the reference value.")
    return Laboratories(
        replace(readings, notes=tuple(notes)),
        _distinct(names),
        np.array(included, dtype=bool),
        uncertainties,
        degrees_of_freedom,
        tuple(absent),
        tuple(dict.fromkeys(lookalikes(names, "laboratories").values())),
    )


def repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _distinct(names: Sequence[str]) -> tuple[str, ...]:
    written = set(names)
    distinct: dict[str, None] = {}
    for name in names:
        label, copy = name, 1
        while label in distinct or (copy > 1 and label in written):
            copy += 1
            label = f"{name} ({copy})"
        distinct[label] = None
    return tuple(distinct)
