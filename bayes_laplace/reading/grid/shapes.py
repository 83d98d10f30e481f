"""The shape of a row: what kind of cell stands in each of its columns."""

import re
from enum import Enum, auto
from itertools import islice

from bayes_laplace.reading.grid.grid import Row
from bayes_laplace.reading.parsing.numerals import (
    is_date_or_time,
    is_garbled,
    is_missing,
    is_number,
    is_reading,
)

HEAD_CELLS = 60  # enough of a row to tell its kind

# A short cut past parsing.
_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]{1,30}(?:[.,][0-9]{1,30})?(?:[eE][-+]?[0-9]{1,3})?")


class Kind(Enum):
    GAP = auto()
    NUMBER = auto()
    STAND_IN = auto()  # for a number: <0.5, 0.5 U, ND, NaN, overload
    GARBLED = auto()  # opens with a digit, as both a slip (12.3x) and a name (3458A_volt) may
    TIME = auto()
    WORD = auto()


SURE = (Kind.NUMBER, Kind.STAND_IN)
READINGS = (*SURE, Kind.GARBLED)

Shape = dict[int, Kind]  # by column, without the gaps


def kind_of(text: str) -> Kind:
    if _PLAIN_NUMBER.fullmatch(text):
        return Kind.NUMBER
    if is_missing(text):
        return Kind.GAP
    if not is_reading(text):
        return Kind.TIME if is_date_or_time(text) else Kind.WORD
    if is_number(text):
        return Kind.NUMBER
    return Kind.GARBLED if is_garbled(text) else Kind.STAND_IN


def shape_of(row: Row) -> Shape:
    kinds = ((column, kind_of(text)) for column, text in enumerate(row) if text)
    return dict(islice((each for each in kinds if each[1] is not Kind.GAP), HEAD_CELLS))


def agree(one: Shape, other: Shape) -> bool:
    """Whether readings meet readings at least as often as text. A gap agrees with anything."""
    readings = [(one[column] in SURE) + (other[column] in SURE) for column in one.keys() & other]
    return readings.count(2) >= readings.count(1)
