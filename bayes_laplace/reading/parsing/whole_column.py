"""Turn a column of cells into numbers."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.numbers import Numbers, check_overloads
from bayes_laplace.reading.parsing.numerals import (
    Numeral,
    fault,
    is_in_range,
    is_missing,
    is_number,
    is_word,
    parse_cell,
)
from bayes_laplace.reading.parsing.quoting import quoted

_NOT_PLAIN = {mark: re.compile(rf"[^-+0-9eE{mark}]") for mark in ".,"}


def parse_column(cells: list[str], mark: str, place: Callable[[int], str]) -> Numbers:
    numbers = _plain_numbers(cells, mark, place) or _any_numbers(cells, mark, place)
    assert numbers.exact is not None
    for row in np.flatnonzero(np.isinf(numbers.values) | (numbers.values == 0)).tolist():
        if not is_in_range(numbers.exact[row]):
            raise InputError(
                f"{place(row)} holds {quoted(cells[row])}, "
                "which is beyond the range of floating-point numbers."
            )
    check_overloads(numbers.values, place)
    return numbers


def _plain_numbers(cells: list[str], mark: str, place: Callable[[int], str]) -> Numbers | None:
    """The fast way, for columns of bare numbers and gaps."""
    gaps = {text for text in set(cells) if not text[-1:].isdigit() and is_missing(text)}
    spelled = ["" if text in gaps else text for text in cells] if gaps else cells
    joined = "".join(spelled)
    if _NOT_PLAIN[mark].search(joined) or re.search(r"[eE][-+]?[0-9]{7}", " ".join(spelled)):
        return None
    if mark == ",":
        spelled = [text.replace(",", ".") for text in spelled]
    try:
        values = np.array([float(text or "nan") for text in spelled])
    except ValueError:
        return None
    return Numbers(values, place, exact=spelled)


def _any_numbers(cells: list[str], mark: str, place: Callable[[int], str]) -> Numbers:
    exact = [""] * len(cells)
    stated = np.full(len(cells), np.nan)
    first: Numeral | None = None
    concise = True
    for row, text in enumerate(cells):
        numeral = parse_cell(text, mark)
        if numeral is None:
            if is_missing(text):
                continue
            may_be_head = is_word(text) and 0 < 2 * row < len(cells)
            hint = " If the table starts below it, give --skip." if may_be_head else ""
            raise InputError(
                f"{place(row)} holds {quoted(text)}, which {_fault(text, mark)}.{hint}"
            )
        first = first or numeral
        if numeral.unit != first.unit:
            raise InputError(
                f"{place(row)} holds {quoted(text)}, whose unit differs from that of the first "
                "value; write them all in one unit."
            )
        exact[row] = numeral.value
        if numeral.uncertainty is not None:
            stated[row] = float(numeral.uncertainty)
            concise &= numeral.concise
    values = np.array([float(text or "nan") for text in exact])
    numbers = Numbers(values, place, unit=first.unit if first else None, exact=exact)
    return numbers if np.isnan(stated).all() else replace(numbers, stated=stated, concise=concise)


def _fault(text: str, mark: str) -> str:
    if is_number(text):
        return f"does not go with the column's decimal mark {mark!r}; mend it or give --decimal"
    return fault(text)
