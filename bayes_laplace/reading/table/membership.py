"""Judge whether a row above the main run belongs to the same table."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise

from bayes_laplace.reading.grid import asides
from bayes_laplace.reading.grid.grid import SPACES, Grid, Row, cell, filled
from bayes_laplace.reading.grid.shapes import READINGS, SURE, Kind, kind_of, shape_of
from bayes_laplace.reading.parsing.headers import parse_header
from bayes_laplace.reading.parsing.numerals import is_non_detect, is_qualified
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.table.head import is_row_of_units, over_columns
from bayes_laplace.reading.table.pattern import Pattern


class Member(Enum):
    YES = auto()
    DOUBTFUL = auto()  # data if a head or other data stand above it, and otherwise a title
    NO = auto()


@dataclass
class Membership:
    grid: Grid
    pattern: Pattern
    run: list[int]

    @cached_property
    def model(self) -> int:
        """The run's first row that is no part of a head."""
        for at in self.run:
            row = self.grid.rows[at]
            if not self._is_formats(at) and self._holds_reading(row) and not self._is_names(row):
                return at
        return self.run[0]

    def judge(self, at: int) -> Member:
        row = self.grid.rows[at]
        if self._is_formats(at) or self.is_prose(at):
            return Member.NO
        if self.grid.delimiter == SPACES and len(row) != self.pattern.width:
            return self._judge_uneven(at)
        if self._is_full_length(row):
            return Member.YES
        if self._holds_reading(row) and not self._is_names(row):
            return self._judge_readings(at)
        if Kind.WORD in self.pattern.kinds(row):
            return Member.DOUBTFUL if self._has_text_for_reading(at) else Member.NO
        only_gaps = not shape_of(row) and len(row) >= self.pattern.width
        if only_gaps or self.pattern.has_non_detect(row):
            return Member.YES
        like = self.pattern.has_like_label(row) and len(row) > 1
        return Member.YES if like else Member.DOUBTFUL

    def has_shape(self, at: int, *, exactly: bool) -> bool:
        """Whether a row has numbers and no text where the table has numbers; or is its twin."""
        row = self.grid.rows[at]
        model = self.grid.rows[self.model]
        kinds = self.pattern.kinds(row)
        if Kind.WORD in kinds or asides.is_setting(row) or self._is_formats(at):
            return False
        if self.grid.delimiter == SPACES and len(row) != len(model):
            return not exactly and self._judge_uneven(at) is Member.YES
        if exactly and Kind.GAP in kinds and not self.pattern.has_like_label(row):
            return len(row) == len(model) and self.pattern.has_like_number(row)
        if exactly and any(row[len(model) :]):
            return self.pattern.has_like_number(row)
        return Kind.NUMBER in kinds or Kind.STAND_IN in kinds

    def is_prose(self, at: int) -> bool:
        """Whether a row is a sentence, and not a long label with its cells."""
        row = self.grid.rows[at]
        uneven = len(row) != len(self.grid.rows[self.model])
        return uneven and asides.is_sentence(row) and not self.pattern.has_like_label(row)

    def _holds_reading(self, row: Row) -> bool:
        return any(kind in READINGS for kind in self.pattern.kinds(row))

    def _is_full_length(self, row: Row) -> bool:
        """Whether a row has a reading, and as many cells as a table too wide for settings."""
        if not len(row) == len(self.grid.rows[self.model]) > 2 or self.grid.delimiter == SPACES:
            return False
        is_label = not row[0].endswith((":", "=")) and not asides.FOOT_STATISTIC.fullmatch(row[0])
        has_reading = any(kind in SURE for kind in shape_of(row).values())
        return is_label and has_reading and Kind.WORD not in self.pattern.kinds(row)

    def _is_names(self, row: Row) -> bool:
        """Whether words head the numbers, though one of them (LOD, Nd) could be a reading."""
        kinds = self.pattern.kinds(row)
        return (
            Kind.WORD in kinds and Kind.NUMBER not in kinds and not self.pattern.has_like_label(row)
        )

    def _is_formats(self, at: int) -> bool:
        """In a table of durations, every row looks like one of formats."""
        rows = self.grid.rows
        return asides.is_row_of_formats(rows[at]) and not asides.is_row_of_formats(
            rows[self.run[-1]]
        )

    def _judge_readings(self, at: int) -> Member:
        row = self.grid.rows[at]
        pattern = self.pattern
        if at in self.run or self.pattern.has_like_label(row):
            return Member.YES
        if asides.is_aside(row):  # but 'NPL (k=2)' may be a label
            full = len(filled(row)) >= pattern.width > 1 or pattern.has_like_number(row)
            return Member.DOUBTFUL if full and len(row) > 1 else Member.NO
        if self._stands_apart(at) and not pattern.has_like_number(row):
            kinds = pattern.kinds(row)
            if Kind.WORD in kinds or (Kind.GARBLED in kinds and self.grid.is_ruled(at + 1)):
                return Member.NO
            if len(row) != len(self.grid.rows[self.model]):
                return Member.DOUBTFUL
        return Member.YES

    def _stands_apart(self, at: int) -> bool:
        """Whether an empty line, a rule or a sentence lies below the row."""
        return self.grid.follows_gap(at + 1) or asides.is_sentence(self.grid.rows[at + 1])

    def _judge_uneven(self, at: int) -> Member:
        """Spaces split a remark or a long label into extra cells, and hide an empty one."""
        row = self.grid.rows[at]
        pattern = self.pattern
        if asides.is_setting(row) or self.grid.is_ruled(at + 1):
            return Member.NO
        nearly_even = len(row) <= pattern.width + 2
        pairs = tuple(map(" ".join, pairwise(row)))  # 0.5 U, Not Detected
        flagged = pattern.has_non_detect(row) and not asides.reads_like_header(row)
        flagged |= any(is_non_detect(pair) or is_qualified(pair) for pair in pairs)
        if nearly_even and (flagged or pattern.has_like_label(row)):
            return Member.YES
        fitting = pattern.alignments(row)
        few_words = sum(kind_of(text) is Kind.WORD for text in row) <= len(pattern.labels)
        if any(map(pattern.has_like_number, fitting)) or (fitting and few_words):
            return Member.DOUBTFUL if self._stands_apart(at) else Member.YES
        if flagged or any(map(pattern.has_like_label, fitting)):
            return Member.DOUBTFUL
        placed = over_columns(self.grid, at, pattern, self.model)
        label_alone = len(row) <= min(pattern.numeric) and Kind.WORD not in pattern.kinds(placed)
        return Member.DOUBTFUL if label_alone else Member.NO

    def _has_text_for_reading(self, at: int) -> bool:
        """Whether a row of words is data with text in place of a reading, and not a head."""
        grid = self.grid
        pattern = self.pattern
        row = grid.rows[at]
        if at == 0 or grid.is_ruled(at + 1) or is_row_of_units(row, pattern, above=row):
            return False
        if self.pattern.has_like_label(row):
            return True
        upper = grid.rows[at - 1]
        if grid.follows_gap(at) and not grid.is_ruled(at):
            return False
        if asides.reads_like_header(row) or asides.is_setting(upper):
            return False
        if pattern.width == 1:
            return filled(upper)[0].casefold() in ("value", "reading", "result")
        if not pattern.labels and len(set(filled(row))) == pattern.width:
            return False  # a different word over each column
        labelled = parse_header(filled(upper)[0]).role in (Role.LABEL, Role.INDEX)
        full = pattern.is_named_by(upper) and len(filled(upper)) >= pattern.width
        return full and (labelled or names_values(upper, pattern))


def names_values(row: Row, pattern: Pattern) -> bool:
    return any(parse_header(cell(row, column)).role is Role.VALUE for column in pattern.numeric)
