"""One sheet of an xlsx, xlsb, xls or ods workbook as a grid."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, pairwise
from typing import TYPE_CHECKING
from xml.parsers.expat import ExpatError

from bayes_laplace.errors import InputError
from bayes_laplace.reading.grid.grid import Grid, check_cell_count
from bayes_laplace.reading.grid.workbooks.extent import Extent
from bayes_laplace.reading.grid.workbooks.extent_xls import measure_xls
from bayes_laplace.reading.grid.workbooks.extent_xlsb import measure_xlsb
from bayes_laplace.reading.grid.workbooks.extent_xml import measure_xml
from bayes_laplace.reading.parsing.numerals import Stored, is_number
from bayes_laplace.reading.parsing.quoting import quoted

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

# The first bytes of a ZIP archive, and of the compound file that holds an xls workbook.
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_PIECE_BYTES = 1 << 20
_OVERLAP_BYTES = 200  # more than any tag that is searched for
_SHEET_DATA = re.compile(rb"sheetData")
# Excel's built-in formats 9 and 10, a format of the user's own, and the value type of ods.
_PERCENT_STYLE = re.compile(rb'<xf [^>]*numFmtId="(?:9|10)"|formatCode="[^"]*[0#]\s?%|"percentage"')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheet(data: bytes, sheet: str | None) -> tuple[Grid, str]:
    """The named sheet, or the only visible one that holds numbers, and its name."""
    from python_calamine import CalamineWorkbook

    try:
        _check_extent(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is None:
            return _only_sheet(workbook)
        name = _sheet_named(sheet, workbook.sheet_names)
        return _grid(workbook, name), name
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # a panic in calamine's Rust code is no Exception
        raise InputError(
            "The file is damaged, protected by a password or not a workbook; "
            "save it again as xlsx or CSV."
        ) from None


def may_show_percentages(data: bytes) -> bool:
    """Whether some cell may store 0.005 and show 0.5 %, which calamine does not tell."""
    if not data.startswith(_ZIP):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = {"xl/styles.xml", "content.xml"}.intersection(archive.namelist())
        return any(_holds(archive, archive.getinfo(name), _PERCENT_STYLE) for name in names)


def _check_extent(data: bytes) -> None:
    """Refuse a small file that would fill the memory, before calamine opens it."""
    extent = Extent(file_bytes=len(data))
    if data.startswith(_OLD_EXCEL):
        measure_xls(data, extent)
    else:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _measure_archive(archive, extent)
    extent.check_totals()


def _measure_archive(archive: zipfile.ZipFile, extent: Extent) -> None:
    """Every member of an xlsx, xlsb or ods file, as XML or else as binary records."""
    extent.check_unpacked(sum(member.file_size for member in archive.infolist()))
    binary = any(name.lower().endswith(".bin.rels") for name in archive.namelist())
    for member in archive.infolist():  # a sheet may have any name
        name = member.filename.lower()
        ods = name.lstrip("/") == "content.xml"
        try:
            measure_xml(_pieces(archive, member), extent, ods=ods)
        except InputError:
            raise
        except (ExpatError, ValueError, LookupError):
            # A picture need not be XML, but what calamine might take for cells must be measured.
            if ods or name.endswith("sharedstrings.xml") or _holds(archive, member, _SHEET_DATA):
                raise
            if binary:
                measure_xlsb(archive.read(member), extent)


def _holds(archive: zipfile.ZipFile, member: zipfile.ZipInfo, pattern: re.Pattern[bytes]) -> bool:
    """Pieces are searched in pairs, so that no tag is seen only in halves."""
    pieces = pairwise(chain([b""], _pieces(archive, member)))
    return any(pattern.search(earlier[-_OVERLAP_BYTES:] + piece) for earlier, piece in pieces)


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with archive.open(member) as stream:
        while piece := stream.read(_PIECE_BYTES):
            yield piece


def _sheet_named(wanted: str, names: list[str]) -> str:
    """By its exact name, or else whatever its case, or else by its number from 1."""
    if wanted in names:
        return wanted
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    listed = ", ".join(map(quoted, names))
    raise InputError(f"There is no sheet {quoted(wanted)}; give --sheet one of {listed}.")


def _only_sheet(workbook: "CalamineWorkbook") -> tuple[Grid, str]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    found: list[tuple[Grid, str]] = []
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
            grid = _grid(workbook, sheet.name)
            if any(is_number(text) for row in grid.rows for text in row):
                found.append((grid, sheet.name))
        if len(found) > 1:
            listed = ", ".join(map(quoted, workbook.sheet_names))
            raise InputError(f"Several sheets hold numbers; give --sheet one of {listed}.")
    if not found:
        raise InputError("No visible sheet of the workbook holds numbers.")
    return found[0]


def _grid(workbook: "CalamineWorkbook", name: str) -> Grid:
    """The rows that hold anything, numbered as the spreadsheet shows them."""
    sheet = workbook.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    check_cell_count((last_row + 1) * (last_column + 1))
    grid = Grid([], [])
    for line, stored in enumerate(sheet.to_python(skip_empty_area=False), start=1):
        if stored.count("") < len(stored) and any(row := tuple(map(_text, stored))):
            grid.rows.append(row)
            grid.lines.append(line)
    return grid


@lru_cache(maxsize=1024, typed=True)  # a value that is repeated is then held once
def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    return str(value).strip()
