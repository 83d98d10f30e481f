"""What the rows of the main run have in common, and how far another row shares it."""

import re
from collections import Counter
from dataclasses import dataclass

from bayes_laplace.reading.grid.grid import Row, cell, filled
from bayes_laplace.reading.grid.shapes import HEAD_CELLS, READINGS, Kind, kind_of, shape_of
from bayes_laplace.reading.parsing.headers import is_known_name
from bayes_laplace.reading.parsing.numerals import (
    is_figure,
    is_missing,
    is_non_detect,
    is_word,
    parse_either,
)

SAMPLE_ROWS = 200
_SPREAD = 3  # a number is like a column's if its size is within this factor of theirs
# 3458A_volt or 137Cs; but not 12.3x or 1O.2, which are slips of the hand.
_NAME_AFTER_DIGITS = re.compile(r"([0-9]+)(?![0-9])(?!.*[.,][0-9]).*[^\W\d]{2}.*")
_MODEL_NUMBER = re.compile(r"[0-9]{4,5}[A-C]")  # 34401A, which could also be a current


@dataclass(frozen=True)
class Scale:
    """How large a column's numbers are, and how they are written."""

    least: float
    greatest: float
    has_whole: bool  # several are written without decimals
    has_unit: bool

    def admits(self, text: str) -> bool:
        numeral = parse_either(text)
        if numeral is None or (numeral.unit and not self.has_unit):
            return False
        near = self.least / _SPREAD <= abs(float(numeral.value)) <= self.greatest * _SPREAD
        return near and (self.has_whole or "." in numeral.value)


@dataclass(frozen=True)
class Pattern:
    scales: dict[int, Scale]  # of the columns that hold numbers
    labels: dict[int, set[str]]  # the other columns' texts, with 0 for each run of digits
    width: int  # the usual number of filled cells; of all cells, if spaces split them

    @property
    def numeric(self) -> list[int]:
        return list(self.scales)

    def kinds(self, row: Row) -> list[Kind]:
        """What the row holds where the table has numbers; a name counts as a word."""
        return [
            Kind.WORD if self._is_name(row, column) else kind_of(cell(row, column))
            for column in self.scales
        ]

    def alignments(self, row: Row) -> list[Row]:
        """A row of another length, flush left or right, where that sets readings under numbers."""
        flush_right = (("",) * self.width + row)[-self.width :]
        return [
            cells
            for cells in (row, flush_right)
            if Kind.WORD not in (kinds := self.kinds(cells)) and set(kinds) & set(READINGS)
        ]

    def has_like_number(self, row: Row) -> bool:
        return any(scale.admits(cell(row, column)) for column, scale in self.scales.items())

    def has_like_numbers(self, row: Row) -> bool:
        return all(scale.admits(cell(row, column)) for column, scale in self.scales.items())

    def has_like_label(self, row: Row) -> bool:
        """Whether its dates, labels and qualifiers are more like the table's than like names."""
        like = {at for at, known in self.labels.items() if _skeleton(cell(row, at)) in known}
        if not like:
            return False
        names = [text for at, text in enumerate(row) if at not in like and is_known_name(text)]
        return len(like) > len(names)

    def has_non_detect(self, row: Row) -> bool:
        """U counts only among the qualifiers: elsewhere it may name an uncertainty."""
        return any(
            is_non_detect(text) or (text == "U" and column > 0 and column not in self.scales)
            for column, text in enumerate(row)
        )

    def is_named_by(self, row: Row) -> bool:
        """Whether the row could be the header; an index may go without a name."""
        kinds = self.kinds(row)
        names = [cell(row, column) for column in self.scales]
        if Kind.NUMBER in kinds or not any(names):
            return False
        if Kind.WORD not in kinds and not any(map(is_word, filled(row))):
            return False
        if len(filled(row)) > 1:
            return True
        is_setting = re.match(r"[^(]*[:=] *[-+]?[0-9]", filled(row)[0])  # 'Humidity: 40'
        return not is_setting and self.width <= 2 and bool(names[-1])

    def _is_name(self, row: Row, column: int) -> bool:
        """Whether a cell that opens with digits is too unlike the column to be a reading."""
        text = cell(row, column)
        scale = self.scales[column]
        if _MODEL_NUMBER.fullmatch(text):
            return not scale.has_unit and not is_non_detect(text)
        match = _NAME_AFTER_DIGITS.fullmatch(text)
        if match is None or kind_of(text) is not Kind.GARBLED:
            return False
        return not scale.admits(match[1]) or re.search(r"_|[A-Z][a-z]", text) is not None


def pattern_of(sample: list[Row], *, spaced: bool) -> Pattern:
    """A column holds numbers if most of its cells are readings, and some of those have digits."""
    shapes = [shape_of(row) for row in sample]
    columns = sorted({column for shape in shapes for column in shape})
    mostly = [
        column
        for column in columns
        if 2 * sum(shape.get(column) in READINGS for shape in shapes)
        > sum(column in shape for shape in shapes)
    ]
    numeric = [column for column in mostly if any(is_figure(cell(row, column)) for row in sample)]
    last = [column for column, kind in shapes[-1].items() if kind in READINGS]
    numeric = (numeric or mostly or last)[:HEAD_CELLS]
    widths = Counter(len(row if spaced else filled(row)) for row in reversed(sample))
    return Pattern(
        scales={column: _scale([cell(row, column) for row in sample]) for column in numeric},
        labels={
            column: _labels([cell(row, column) for row in sample])
            for column in columns
            if column not in numeric
        },
        width=widths.most_common(1)[0][0],
    )


def _scale(cells: list[str]) -> Scale:
    numerals = [numeral for text in cells if (numeral := parse_either(text))]
    sizes = [abs(float(numeral.value)) for numeral in numerals]
    whole = sum("." not in numeral.value for numeral in numerals)
    return Scale(
        least=min(sizes, default=0.0),
        greatest=max(sizes, default=0.0),
        has_whole=whole > 1 or 2 * whole >= len(numerals),
        has_unit=any(numeral.unit for numeral in numerals),
    )


def _labels(cells: list[str]) -> set[str]:
    """What recurs in a column, such as a qualifier, or 'MW-0' for MW-1 and MW-2."""
    counts = Counter(_skeleton(text) for text in cells if not is_missing(text))
    return {text for text, count in counts.items() if count > 1 or (len(cells) < 3 and "0" in text)}


def _skeleton(text: str) -> str:
    return re.sub(r"[0-9]+", "0", text)
