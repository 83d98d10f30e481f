"""Readings that are only limits, such as <0.5 and >100."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.numerals import is_missing, is_number
from bayes_laplace.reading.parsing.quoting import quoted

_SIDES = dict.fromkeys("<≤＜", -1) | dict.fromkeys(">≥＞", 1)
_LIMIT = re.compile(r"\s*([<≤＜>≥＞])=?\s*(.*?)\s*", re.DOTALL)
_UNSTATED = re.compile(r"n\.?d\.?|b\.?d\.?l\.?|lo[dq]", re.IGNORECASE)


def split_limits(
    cells: Sequence[Any], place: Callable[[int], str], censored: bool, option: str
) -> tuple[list[Any], Floats | None]:
    """The cells without their signs, and on which side of each the reading lies, if of any."""
    numbers, sides = list(cells), np.zeros(len(cells))
    for row, text in enumerate(cells):
        if not isinstance(text, str) or text[:1].isdigit() or is_missing(text):
            continue
        match = _LIMIT.fullmatch(text)
        if not match and not (censored and _UNSTATED.fullmatch(text)):
            continue
        holds = f"{place(row)} holds {quoted(text)}, which is not a number"
        if not (match and is_number(match[2])):
            raise InputError(f"{holds}; write the limit itself, as in <0.5, and give {option}.")
        if not censored:
            raise InputError(
                f"{holds} but a limit; give {option} to take it as a censored reading."
            )
        numbers[row], sides[row] = match[2], _SIDES[match[1]]
    return numbers, sides if sides.any() else None
