"""Cells that hold a code beside their number or in its place, such as <0.5, 0.5 U and ND."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.numerals import is_missing, is_number
from bayes_laplace.reading.parsing.qualifiers import Meaning, Qualifier, read_qualifier
from bayes_laplace.reading.parsing.quoting import quoted

_AROUND_A_NUMBER = re.compile(r"(?P<before>\D*?)(?P<number>[-+−]?[.,]?\d.*)", re.DOTALL)
_CODE_AFTER = re.compile(r"(?P<number>.*\d\)?) *\(?(?P<after>[^\d()]+)\)?")
_LONGEST_CELL = 400


def split_code(text: str) -> tuple[str, Qualifier] | None:
    """A cell's number, which may be empty, and its code; None unless it has a known code.

    The code may stand before the number, after it or alone: ND<0.5, ND (0.5), 0.5 U, BDL.
    """
    text = text.strip()
    if len(text) > _LONGEST_CELL or is_missing(text):
        return None
    parts = _AROUND_A_NUMBER.fullmatch(text)
    if parts is None:
        alone = read_qualifier(text)
        return ("", alone) if alone.side and not alone.unknown else None
    codes = [parts["before"].rstrip(" (=:")]
    number = parts["number"]
    if "(" in parts["before"]:
        number = number.removesuffix(")")
    if (trailing := _CODE_AFTER.fullmatch(number)) and _qualifies(trailing["after"]):
        codes.append(trailing["after"])
        number = trailing["number"]
    written = ",".join(filter(None, codes))
    return (number, read_qualifier(written)) if _qualifies(written) and is_number(number) else None


def split_codes(cells: Sequence[Any]) -> tuple[list[Any], dict[int, Qualifier]]:
    """The cells without their codes, and the code of each row that had one."""
    numbers = list(cells)
    codes = {}
    for row, text in enumerate(cells):
        if not isinstance(text, str) or (text[:1].isdigit() and text[-1].isdigit()):
            continue
        if parts := split_code(text):
            numbers[row], codes[row] = parts
    # J after every reading is the joule.
    if codes and not any(_is_bare_number(text) for text in cells):
        for row in [row for row, code in codes.items() if code.meaning is Meaning.ESTIMATE]:
            numbers[row] = cells[row]
            del codes[row]
    return numbers, codes


def split_limits(
    cells: Sequence[Any], place: Callable[[int], str], *, censored: bool, option: str
) -> tuple[list[Any], Floats | None]:
    """The cells without their codes, and on which side of each the reading lies, if of any."""
    numbers, codes = split_codes(cells)
    sides = np.zeros(len(cells))
    for row, code in codes.items():
        if code.side and not numbers[row]:
            raise InputError(
                f"{place(row)} holds {quoted(cells[row])}, which is not a number; write the limit "
                f"itself, as in <0.5, and give {option}."
            )
        if code.side and not censored:
            raise limit_not_asked_for(place(row), cells[row], option=option)
        sides[row] = code.side
    return numbers, sides if sides.any() else None


def limit_not_asked_for(place: str, text: str, *, option: str) -> InputError:
    return InputError(
        f"{place} holds {quoted(text)}, which is not a number but a limit; give {option} to take "
        "it as a censored reading."
    )


def _qualifies(text: str) -> bool:
    code = read_qualifier(text)
    return not code.unknown and code.meaning in (Meaning.BELOW, Meaning.ABOVE, Meaning.ESTIMATE)


def _is_bare_number(entry: object) -> bool:
    if not isinstance(entry, str):
        return entry is not None
    return entry[-1:].isdigit() and is_number(entry)


def without_estimate_marks(cells: Sequence[str]) -> list[str]:
    """For commands that take no limits: 1.2 J is 1.2, and <0.5 stays to be refused."""
    numbers, codes = split_codes(cells)
    for row, code in codes.items():
        if code.side:
            numbers[row] = cells[row]
    return numbers
