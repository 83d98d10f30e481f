"""Instruments that say where their settings end, as LabVIEW does."""

import re

from bayes_laplace.reading.grid.grid import HEAD_ROWS
from bayes_laplace.reading.parsing.numerals import is_word

_END = re.compile(r"\W*(?:end[ _](?:of[ _])?header|header[ _]end|\[data\])\W*", re.IGNORECASE)


def blank_preamble(lines: list[str], skip: int) -> int:
    """Empty the lines down to the last such mark above the data, and return how many."""
    end = 0
    for at, line in enumerate(lines[skip : skip + HEAD_ROWS], start=skip):
        if _END.fullmatch(line[:200]):
            end = at + 1
        elif (cells := re.findall(r"[^\s,;\"]+", line[:200])) and not is_word(cells[0]):
            break  # a mark further down opens another segment, and this one must not be lost
    lines[:end] = [""] * end
    return end
