"""Decide whether a column's decimal mark is the point or the comma."""

import re
from collections.abc import Callable, Iterable

from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.numerals import Stored, parse_cell
from bayes_laplace.reading.parsing.quoting import quoted

_EITHER_WAY = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")  # a short cut past parsing twice
_BARE_HUNDREDS = re.compile(r"[-+−]?[1-9][0-9]{2}")


def evident_mark(cells: Iterable[str]) -> str | None:
    """The mark of the first cell that can be read in only one way."""
    for text in cells:
        marked = "," in text or "." in text
        if marked and not isinstance(text, Stored) and not _EITHER_WAY.fullmatch(text):
            with_point = parse_cell(text, ".")
            with_comma = parse_cell(text, ",")
            if (with_point is None) != (with_comma is None):
                return "." if with_point else ","
    return None


def choose_mark(
    cells: list[str],
    place: Callable[[int], str],
    delimiter: str | None,
    other_marks: Callable[[], set[str]],
) -> tuple[str, list[str]]:
    """The column's decimal mark, and a note if it rests on an assumption."""
    if mark := evident_mark(cells):
        return mark, []
    doubtful = next((row for row, text in enumerate(cells) if _has_two_meanings(text)), None)
    if doubtful is None:
        return ".", []
    example = cells[doubtful]
    written = "," if "," in example else "."
    elsewhere = other_marks()
    # Beside 998, 1.002 is as likely to be a thousand and two.
    beside_hundreds = any(map(_BARE_HUNDREDS.fullmatch, cells))
    mixed = any(("." if written == "," else ",") in text for text in cells)
    if not beside_hundreds and not mixed:
        if elsewhere == {written} or (written == "." and not elsewhere):
            return written, []
        if written == "," and delimiter == ";" and not elsewhere:
            return ",", [f"The comma in {quoted(example)} was read as a decimal mark."]
    raise InputError(
        f"{place(doubtful)} holds {quoted(example)}, whose {written!r} could mark decimals or "
        "thousands; name the decimal mark with --decimal , or --decimal . to settle it."
    )


def _has_two_meanings(text: str) -> bool:
    marked = ("," in text or "." in text) and not isinstance(text, Stored)
    return marked and parse_cell(text, ".") != parse_cell(text, ",")
