"""Tables fitted to the page, with no number broken across lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from bayes_laplace.report.document import Table

SIZES = (8.5, 7.0)  # of the type in points: the usual one, and the least
PADDING = 3.5  # points on either side of a cell's text
# Points to spare in each column. Word's lengths are whole twentieths of a point, and layout
# rounds each letter's place, so a text breaks in a column of exactly its width.
_SLACK = 1.0
# Chosen by eye, in ems: the longest word that is kept whole, and the longest such cell by its
# alignment. A longer cell gets room for about `_MOST_LINES` lines.
_LONGEST_WORD = 14
_UNBROKEN = {"l": 9, "r": 30}
_MOST_LINES = 4
_BOLD = 1.12  # bold over regular in DejaVu Sans: 1.09 for digits, and 1.10 to 1.13 for a and b
# They come with matplotlib, and are wider than Arial and than what else may stand in for that.
_WIDE_FONTS = ("DejaVu Sans", "DejaVu Serif")
_MEASURED_AT = 100  # points


@dataclass(frozen=True)
class Part:
    """Some of a table's columns, with their widths in points."""

    columns: list[int]
    widths: list[float]
    small: bool  # whether it needs the least type


@cache
def _advance(character: str, family: str) -> float:
    """The room that it takes in a line, in ems."""
    font = FontProperties(family=family, style="normal", weight="normal", size=_MEASURED_AT)
    if not get_font(findfont(font)).get_char_index(ord(character)):
        return 1.0  # such as Chinese
    # Between bars, since a glyph's own ink leaves out the room about it.
    whole, bars = (
        text_to_path.get_text_width_height_descent(text, font, False)[0]
        for text in (f"|{character}|", "||")
    )
    return float(whole - bars) / _MEASURED_AT


def _longest(texts: Sequence[str]) -> float:
    """In ems, in whichever font makes it longer."""
    lengths = (
        sum(_advance(character, family) for character in text)
        for text in set(texts)
        for family in _WIDE_FONTS
    )
    return max(lengths, default=0)


def _needs(head: str, cells: list[str], align: str) -> tuple[float, float]:
    """The least width of a column, and that at which no cell takes two lines, in ems."""
    least = whole = _longest(cells)
    if whole > _UNBROKEN[align]:
        longest_word = _longest([word for cell in cells for word in cell.split()])
        least = min(max(longest_word, whole / _MOST_LINES), _LONGEST_WORD)
    least = max(least, min(_BOLD * _longest(head.split()), _LONGEST_WORD))
    return least, max(least, whole, _BOLD * _longest([head]))


def _widths(needs: list[tuple[float, float]], size: float, room: float) -> list[float] | None:
    """In points, or None if they do not fit. Spare room goes first to those that lack little."""
    widths = [least * size + 2 * PADDING + _SLACK for least, _ in needs]
    if (spare := room - sum(widths)) < 0:
        return None
    lacking = sorted(((most - least) * size, i) for i, (least, most) in enumerate(needs))
    for served, (lack, i) in enumerate(lacking):
        given = min(lack, spare / (len(lacking) - served))
        widths[i] += given
        spare -= given
    return widths


def _keys(table: Table) -> list[int]:
    """The first columns, as far as they are needed to tell the rows apart."""
    for count in range(1, len(table.columns)):
        if len({tuple(row[:count]) for row in table.rows}) == len(table.rows):
            return list(range(count))
    return list(range(len(table.columns)))


def fitted(table: Table, room: float) -> list[Part]:
    """Whole if small type allows; otherwise in parts that each repeat the first columns."""
    needs = [
        _needs(head, [row[i] for row in table.rows], align)
        for i, (head, align) in enumerate(zip(table.columns, table.alignments, strict=False))
    ]

    def part(columns: list[int], size: float, room: float = room) -> Part | None:
        widths = _widths([needs[i] for i in columns], size, room)
        return None if widths is None else Part(columns, widths, small=size < SIZES[0])

    for size in SIZES:
        if whole := part(list(range(len(needs))), size):
            return [whole]
    keys = _keys(table)
    size = SIZES[-1]
    while not part(keys, size, room / 2):
        keys.pop()
    groups: list[list[int]] = [[]]
    for column in range(len(keys), len(needs)):
        if not part([*keys, *groups[-1], column], size):
            groups.append([])
        groups[-1].append(column)
    return [found for group in groups if (found := part([*keys, *group], size))]
