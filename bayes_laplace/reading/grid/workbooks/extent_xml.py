"""Measure the XML parts of an xlsx, xlsm or ods workbook without keeping them.

Elements and attributes are known whatever their prefix; in doubt the larger size is taken.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from xml.parsers import expat

from bayes_laplace.reading.grid.workbooks.extent import Extent, check_reserved

_Attributes = dict[str, str]
_REFERENCE = re.compile(r"\s*\$?(?P<column>[A-Za-z]*)\$?(?P<row>[0-9]*)\s*")
_ODS_CELLS = ("table-cell", "covered-table-cell")
_IN_CELL = 3
_ODS_LEVELS = {"table": 1, "table-row": 2} | dict.fromkeys(_ODS_CELLS, _IN_CELL)
# The ends of the names of attributes that fill a cell, and of those among them kept as text.
_ODS_CONTENT = ("value", "value-type", "formula")
_ODS_TEXT = ("-value", "formula")
_LONGEST_INDEX = 100  # characters kept of a shared text's number, which may be padded
_MOST_LETTERS = 7  # of a column: 26⁷ passes any 32-bit number


def measure_xml(pieces: Iterable[bytes], extent: Extent, *, ods: bool) -> None:
    """Raises ExpatError or ValueError for a part that cannot be measured."""
    part = _Ods(extent) if ods else _Xlsx(extent)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = part.start
    parser.EndElementHandler = part.end
    parser.CharacterDataHandler = part.text
    parser.EntityDeclHandler = _refuse_entity
    for at, piece in enumerate(pieces):
        parser.Parse(piece if at else piece.lstrip(b" \t\r\n"))
    parser.Parse(b"", True)


class _Xlsx:
    """A worksheet, or the table of shared texts. Its `dimension` is not believed."""

    def __init__(self, extent: Extent) -> None:
        self.extent = extent
        # Of cells that do not say where they are.
        self.row = 1
        self.column = 0
        self.cell: tuple[int, int] | None = None
        self.in_sheet = self.in_shared_text = self.is_shared = False
        self.index = ""  # of the cell's shared text

    def start(self, name: str, attributes: _Attributes) -> None:
        name = _local(name)
        if name == "c" and self.in_sheet:
            self._start_cell(attributes)
        elif self.cell and name in ("v", "is"):
            self.extent.reach(*self.cell)
        elif name == "row" and self.in_sheet:
            self.row = max(map(int, _named(attributes, "r")), default=self.row)
        elif name == "sheetData" and not self.in_sheet:
            self.in_sheet = True
            self.extent.new_sheet(loaded_together=False)
        elif name == "si":
            self.in_shared_text = True
            self.extent.shared_lengths.append(0)
        elif name == "sst":
            check_reserved(_count(attributes, "uniqueCount"))

    def _start_cell(self, attributes: _Attributes) -> None:
        """It follows the cell before it, unless it has a reference such as B7."""
        row = self.row
        self.column += 1
        for reference in _named(attributes, "r"):
            if (match := _REFERENCE.fullmatch(reference)) is None:
                raise ValueError(reference)
            row = int(match["row"] or row)
            self.column = _column(match["column"]) or self.column
        self.cell = row, self.column
        self.index = ""
        self.is_shared = attributes.get("t") == "s"

    def text(self, text: str) -> None:
        if self.in_shared_text:
            self.extent.shared_lengths[-1] += len(text)
        elif self.is_shared:
            self.index = (self.index + text)[-_LONGEST_INDEX:].strip()
        elif self.cell:
            self.extent.characters += len(text)

    def end(self, name: str) -> None:
        name = _local(name)
        if name == "v" and self.is_shared:
            self.extent.shared_uses[int(self.index) if self.index.isdecimal() else 0] += 1
        elif name == "c":
            self.cell = None
            self.is_shared = False
        elif name == "row":
            self.row += 1
            self.column = 0
        elif name == "si":
            self.in_shared_text = False
        elif name == "f":
            self.index = ""


class _Ods:
    """Every sheet. Empty rows and cells take no room unless something follows them."""

    def __init__(self, extent: Extent) -> None:
        self.extent = extent
        self.level = 0  # in a table, a row or a cell
        self.row = self.column = 0  # the last that the present element covers
        self.rows = self.copies = 1  # of the present row, and of the present cell in all

    def start(self, name: str, attributes: _Attributes) -> None:
        name = _local(name)
        if name == "s":  # a run of spaces
            self.text(" ", _count(attributes, "c"))
        if name not in _ODS_LEVELS:
            return
        self.level += 1
        if self.level != _ODS_LEVELS[name]:
            raise ValueError(f"{name} is out of place")
        if name == "table":
            self.extent.new_sheet(loaded_together=True)
            self.row = 0
        elif name == "table-row":
            self.rows = _count(attributes, "number-rows-repeated")
            self.row += self.rows
            self.column = 0
        else:
            columns = _count(attributes, "number-columns-repeated")
            self.column += columns
            self.copies = self.rows * columns
            if any(key.endswith(_ODS_CONTENT) for key in attributes):
                self.extent.reach(self.row, self.column)
            for key, value in attributes.items():
                if key.endswith(_ODS_TEXT):
                    self.text(value)

    def text(self, text: str, times: int = 1) -> None:
        if self.level == _IN_CELL:
            self.extent.characters += len(text) * times * self.copies

    def end(self, name: str) -> None:
        if _local(name) in _ODS_LEVELS:
            self.level -= 1


@lru_cache(maxsize=1000)
def _local(name: str) -> str:
    """Without its prefix."""
    return name.rpartition(":")[2]


def _named(attributes: _Attributes, name: str) -> list[str]:
    # Of two spellings the plain one comes last, as it is the one that calamine reads.
    found = [value for key, value in attributes.items() if key != name and _local(key) == name]
    return [*found, attributes[name]] if name in attributes else found


def _count(attributes: _Attributes, name: str) -> int:
    """An attribute's number, which is 1 where it is left out."""
    return max([1, *map(int, _named(attributes, name))])


@lru_cache(maxsize=20_000)
def _column(letters: str) -> int:
    """A is 1, Z is 26 and AA is 27; no letters are 0."""
    if len(letters) > _MOST_LETTERS:
        raise ValueError(letters)
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _refuse_entity(*_: object) -> None:
    raise ValueError("No spreadsheet defines entities, which can swell without bound.")
