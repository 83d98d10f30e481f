"""Measure the XML parts of an xlsx, xlsm or ods workbook without keeping them.

Elements and attributes are known whatever their prefix; in doubt the larger size is taken.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from xml.parsers import expat

from bayes_laplace.reading.grid.workbooks.extent import Extent, check_reserved

_Attributes = dict[str, str]
_REFERENCE = re.compile(r"\s*\$?([A-Za-z]*)\$?([0-9]*)\s*")
_ODS_CELLS = ("table-cell", "covered-table-cell")
_ODS_LEVELS = {"table": 1, "table-row": 2} | dict.fromkeys(_ODS_CELLS, 3)


def measure_xml(pieces: Iterable[bytes], extent: Extent, *, ods: bool) -> None:
    """Raises ExpatError or ValueError for a part that cannot be measured."""
    part = _Ods(extent) if ods else _Xlsx(extent)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = part.start, part.end
    parser.CharacterDataHandler = part.text
    parser.EntityDeclHandler = _refuse_entity
    for at, piece in enumerate(pieces):
        parser.Parse(piece if at else piece.lstrip(b" \t\r\n"))
    parser.Parse(b"", True)


class _Xlsx:
    """A worksheet, or the table of shared texts. Its `dimension` is not believed."""

    def __init__(self, extent: Extent) -> None:
        self.extent = extent
        self.row, self.column = 1, 0  # of cells that do not say where they are
        self.cell: tuple[int, int] | None = None
        self.in_sheet = self.in_shared_text = self.is_shared = False
        self.index = ""  # of the cell's shared text

    def start(self, name: str, attributes: _Attributes) -> None:
        name = _local(name)
        if name == "c" and self.in_sheet:
            row, self.column = self.row, self.column + 1
            for reference in _named(attributes, "r"):
                if (match := _REFERENCE.fullmatch(reference)) is None:
                    raise ValueError(reference)
                row, self.column = int(match[2] or row), _column(match[1]) or self.column
            self.cell, self.index = (row, self.column), ""
            self.is_shared = attributes.get("t") == "s"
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

    def text(self, text: str) -> None:
        if self.in_shared_text:
            self.extent.shared_lengths[-1] += len(text)
        elif self.is_shared:
            self.index = (self.index + text)[-100:].strip()

    def end(self, name: str) -> None:
        name = _local(name)
        if name == "v" and self.is_shared:
            self.extent.shared_uses[int(self.index) if self.index.isdecimal() else 0] += 1
        elif name == "c":
            self.cell, self.is_shared = None, False
        elif name == "row":
            self.row, self.column = self.row + 1, 0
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
        if name == "s":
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
            self.row, self.column = self.row + self.rows, 0
        else:
            columns = _count(attributes, "number-columns-repeated")
            self.column, self.copies = self.column + columns, self.rows * columns
            for key, value in attributes.items():
                if key.endswith(("value", "value-type", "formula")):
                    self.extent.reach(self.row, self.column)
                    self.text(value, int(key.endswith(("-value", "formula"))))

    def text(self, text: str, times: int = 1) -> None:
        if self.level == 3:
            self.extent.characters += len(text) * times * self.copies

    def end(self, name: str) -> None:
        self.level -= _local(name) in _ODS_LEVELS


@lru_cache(maxsize=1000)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _named(attributes: _Attributes, name: str) -> list[str]:
    # Of two spellings the plain one comes last, as it is the one that calamine reads.
    found = [value for key, value in attributes.items() if key != name and _local(key) == name]
    return [*found, attributes[name]] if name in attributes else found


def _count(attributes: _Attributes, name: str) -> int:
    return max([1, *map(int, _named(attributes, name))])


@lru_cache(maxsize=20_000)
def _column(letters: str) -> int:
    if len(letters) > 7:
        raise ValueError(letters)
    return sum((ord(each) - 64) * 26**place for place, each in enumerate(letters.upper()[::-1]))


def _refuse_entity(*_: object) -> None:
    raise ValueError("No spreadsheet defines entities, which can swell without bound.")
