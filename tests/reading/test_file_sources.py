"""Encodings, workbooks, standard input and limits."""

import datetime
import hashlib
import io
import subprocess
import sys
from decimal import Decimal

import numpy as np
import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from bayes_laplace.errors import InputError
from bayes_laplace.limits import UNPACKED_BYTES
from bayes_laplace.reading import FileOptions, read_readings

from helpers import read_laboratories

ROWS = [["Weighings"], [], ["run", "Mass (g)"], [1, 998], [2, 1.002], [3, "1,5"], ["Mean", 333.5]]


def save_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def save_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for at, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(at, column, value)
    book.save(path)


def save_ods(path, sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for row in rows:
            line = TableRow()
            for value in row or [""]:
                text = isinstance(value, str)
                cell = (
                    TableCell(valuetype="string")
                    if text
                    else TableCell(valuetype="float", value=value)
                )
                cell.addElement(P(text=str(value)))
                line.addElement(cell)
            table.addElement(line)
        book.spreadsheet.addElement(table)
    book.save(str(path))


@pytest.mark.parametrize(
    ("save", "name"), [(save_xlsx, "a.xlsx"), (save_xls, "a.xls"), (save_ods, "a.ods")]
)
def test_workbook(tmp_path, save, name):
    save(tmp_path / name, {"Notes": [["none"]], "Data": ROWS})
    [readings] = read_readings(tmp_path / name)
    assert readings.values.tolist() == [998, 1.002, 1.5]
    assert (readings.column, readings.unit, readings.source.sheet) == ("Mass", "g", "Data")


def test_choice_of_sheet(tmp_path):
    path = tmp_path / "a.xlsx"
    save_xlsx(path, {"May": [[1.5], [1.6]], "June": [[2.5], [2.6]]})
    for sheet in ("june", "2"):
        assert read_readings(path, FileOptions(sheet=sheet))[0].values.tolist() == [2.5, 2.6]
    for sheet in (None, "July"):
        with pytest.raises(InputError, match="--sheet one of 'May', 'June'"):
            read_readings(path, FileOptions(sheet=sheet))


@pytest.mark.parametrize("entry", [datetime.date(2031, 2, 1), True, "#DIV/0!"])
def test_workbook_cell_that_is_no_number(tmp_path, entry):
    save_xlsx(tmp_path / "a.xlsx", {"S": [[], ["value"], [1.5], [entry], [1.7]]})
    if entry == "#DIV/0!":  # calamine shows an error as an empty cell
        assert read_readings(tmp_path / "a.xlsx")[0].skipped == 1
        return
    with pytest.raises(InputError, match="Row 4, column 'value'"):
        read_readings(tmp_path / "a.xlsx")


def test_percent_format_is_not_misread(tmp_path):
    path = tmp_path / "a.xlsx"
    book = save_xlsx(path, {"S": [["lab", "value", "u (%)"], ["A", 200, 0.5], ["B", 400, 0.5]]})
    assert read_laboratories(path).uncertainties.tolist() == [1, 2]
    book["S"]["C2"].number_format = "0.00%"
    book.save(path)
    with pytest.raises(InputError, match="percentages"):
        read_laboratories(path)


def test_far_cell_is_refused_before_the_sheet_is_filled(tmp_path):
    book = save_xlsx(tmp_path / "a.xlsx", {"S": [[1.5], [1.6]]})
    book["S"]["CA500000"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="limit"):
        read_readings(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_encoding(file, encoding):
    [readings] = read_readings(file("Länge (µm)\r\n1.5\r\n1.6\r\n".encode(encoding)))
    assert (readings.column, readings.unit) == ("Länge", "µm")
    assert readings.values.tolist() == [1.5, 1.6]


def test_named_encoding(file):
    path = file("Масса\n1.5\n1.6\n".encode("cp1251"))
    assert read_readings(path, FileOptions(encoding="cp1251"))[0].column == "Масса"
    for encoding in ("utf-8", "unheard-of"):
        with pytest.raises(InputError, match="--encoding"):
            read_readings(path, FileOptions(encoding=encoding))


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1.5\n1.6\n")))
    [readings] = read_readings("-")
    assert readings.values.tolist() == [1.5, 1.6]
    assert readings.source.sha256 == hashlib.sha256(b"1.5\n1.6\n").hexdigest()


def test_unreadable_files(file, tmp_path):
    for path, message in [
        (tmp_path / "absent.csv", "no file"),
        (tmp_path, "folder"),
        (file(bytes(range(256)), "a.bin"), "neither text nor a workbook"),
        (file(b"1.5\r\n1.\x006\r\n1.7", "a.log"), "Row 2 holds the control character"),
        (file(b"PK\x03\x04 cut short", "a.xlsx"), "damaged"),
        (file(b"\xd0\xcf\x11\xe0 cut short", "a.xls"), "damaged"),
    ]:
        with pytest.raises(InputError, match=message):
            read_readings(path)


@pytest.mark.parametrize(
    "limit",
    [
        "bytes.loading.MAX_FILE_BYTES",
        "parsing.numbers.MAX_SIZE",
        "grid.grid.MAX_FILE_CELLS",
        "grid.text.splitting.MAX_FILE_LINES",
    ],
)
def test_limits(monkeypatch, file, limit):
    monkeypatch.setattr(f"bayes_laplace.reading.{limit}", 5)
    content = b"A,1.5\n" * 10
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    for path in (file(content), "-"):
        with pytest.raises(InputError, match="limit"):
            read_readings(path)


def test_unpacked_size_limit(monkeypatch, tmp_path):
    monkeypatch.setitem(vars(UNPACKED_BYTES), "most", 1000)
    save_xlsx(tmp_path / "a.xlsx", {"S": ROWS})
    with pytest.raises(InputError, match="unpacks"):
        read_readings(tmp_path / "a.xlsx")


def test_long_file_is_checked_to_its_end(file):
    lines = ["run,value", *(f"{run},{run % 7}.5" for run in range(1, 5001))]
    assert len(read_readings(file("\n".join(lines)))[0].values) == 5000
    lines[4000] = "4000,<0.5"
    with pytest.raises(InputError, match="Row 4001"):
        read_readings(file("\n".join(lines)))


def test_more_digits_than_a_double_holds(file):
    digits = [f"429228004229{end}" for end in ("873.21", "873.05", "872.98", "873.12", "873.30")]
    [readings] = read_readings(file("\n".join(digits)))
    assert readings.offset == Decimal("429228004229873.12")
    assert np.abs(readings.values).mean() == pytest.approx(0.096, rel=1e-12)


def test_reading_text_loads_no_heavy_library(file):
    code = (
        "import sys; from bayes_laplace.reading import read_readings; read_readings(sys.argv[1]);"
        "assert not {'pandas', 'xarray', 'python_calamine'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, file("1.5\n1.6\n")], check=True)
