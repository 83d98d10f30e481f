"""Small workbooks that would fill the memory are refused before calamine sees them."""

import io
import os
import random
import struct
import subprocess
import sys
import zipfile

import pytest
import xlwt

from bayes_laplace.errors import InputError
from bayes_laplace.reading import read_readings
from bayes_laplace.reading.grid.workbooks.sheets import read_sheet

from helpers import ROOT


def archive(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in members.items():
            zipped.writestr(name, content)
    return stream.getvalue()


def ods_row(cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'


def ods_cell(times=1, value=None):
    content = "" if value is None else f'office:value-type="float" office:value="{value}"'
    return f'<table:table-cell table:number-columns-repeated="{times}" {content}/>'


def ods_text(text, times=1):
    return (
        f'<table:table-cell office:value-type="string" table:number-columns-repeated="{times}">'
        f"<text:p>{text}</text:p></table:table-cell>"
    )


def ods(*sheets, spell=str, picture=b""):
    tables = "".join(
        f'<table:table table:name="S{at}">{rows}</table:table>' for at, rows in enumerate(sheets)
    )
    content = f"<office:document-content><office:body>{tables}</office:body>"
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "Configurations2/accelerator/current.xml": "",
            "Pictures/logo.png": picture,
            "content.xml": spell(content + "</office:document-content>"),
        }
    )


def relations(target, kind="worksheet"):
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    relation = f'<Relationship Id="r1" Type="{kinds}/{kind}" Target="{target}"/>'
    return f"<Relationships>{relation}</Relationships>"


def xlsx(rows, part="worksheets/sheet1.xml", spell=str, texts="<sst/>", dimension="A1"):
    sheet = f'<worksheet><dimension ref="{dimension}"/><sheetData>{rows}</sheetData></worksheet>'
    return archive(
        {
            "_rels/.rels": relations("xl/workbook.xml", "officeDocument"),
            "xl/workbook.xml": '<workbook><sheets><sheet name="S" r:id="r1"/></sheets></workbook>',
            "xl/_rels/workbook.xml.rels": relations(part),
            "xl/sharedStrings.xml": texts,
            "xl/drawings/vmlDrawing1.vml": "<xml><br></xml>",
            f"xl/{part}": spell(sheet),
        }
    )


def xlsb(*cells):
    def record(kind, body=b""):
        head = bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
        return head + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    rows = b"".join(
        record(0, struct.pack("<I13x", row)) + record(5, struct.pack("<I4xd", column, value))
        for row, column, value in cells
    )
    sheet = record(129) + record(148, bytes(16)) + record(145) + rows + record(146)
    book = record(156, bytes(8) + wide("r1") + wide("S")) + record(144) + record(132)
    return archive(
        {
            "_rels/.rels": relations("xl/workbook.bin", "officeDocument"),
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": relations("worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet,
        }
    )


def xls(*sheets):
    book, stream = xlwt.Workbook(), io.BytesIO()
    for at, cells in enumerate(sheets):
        sheet = book.add_sheet(f"S{at}")
        for row, column, value in cells:
            sheet.write(row, column, value)
    book.save(stream)
    return stream.getvalue()


CELLS = [(0, 0, 1.5), (1, 0, 1.6)]
ODS = ods_row(ods_cell(value=1.5) + ods_cell(16383)) + ods_row(ods_cell(value=1.6))
ODS_FAR = ODS + ods_row(ods_cell(), 1_000_000) + ods_row(ods_cell(99) + ods_cell(value=1))
XLSX = "<row><c><v>1.5</v></c></row><row><c><v>1.6</v></c></row>"
XLSX_FAR = XLSX + '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>'
LONG = "é" * 20_000 + "Ω" * 10_000
LONG_ASCII = "a" * 30_000
XLS_CORNER = [*CELLS, (65535, 255, 1e-300)]

# Each is inside the limits for a large file, and most would take 1 to 3 GB.
ODS_STRAY = ODS_FAR.replace('"99"', '"28"')
SWELLING = {
    "ods, a stray cell": ods(ODS_STRAY),
    "ods, a stray cell and a picture": ods(ODS_STRAY, picture=random.Random(0).randbytes(2**21)),
    "ods, wide": ods(ODS_FAR.replace('"99"', '"15999"').replace("1000000", "1800")),
    "ods, a block of one value": ods(ods_row(ods_cell(29, 1.5), 1_000_000)),
    "ods, a column of one text": ods(ods_row(ods_text("😀" * 190), 1_000_000)),
    "xlsx, a stray cell": xlsx(XLSX_FAR.replace("XFD", "AC")),
    "xlsx, empty cells without end": xlsx(f"<row>{'<c/>' * 6_000_000}</row>"),
    "xlsb, a stray cell": xlsb(*CELLS, (999_999, 28, 1.0)),
    "xls, a stray cell": xls(XLS_CORNER),
}
TOO_LARGE = SWELLING | {
    "xlsx, unused texts": xlsx(XLSX, texts=f"<sst>{f'<si><t>{LONG_ASCII}</t></si>' * 400}</sst>"),
    "xlsx, inline texts": xlsx(
        f'<row><c t="inlineStr"><is><t>{LONG_ASCII}</t></is></c></row>' * 400
    ),
    "ods": ods(ODS_FAR),
    "ods, another sheet": ods(ODS, ODS_FAR),
    "ods, many sheets": ods(*[ODS_FAR.replace("1000000", "100000")] * 4),
    "ods, repeated value": ods(ods_row(ods_cell(16384, 1), 1_000_000)),
    "ods, formula": ods(ODS_FAR.replace('office:value-type="float" office:value', "table:formula")),
    "ods, spaces": ods(ods_row(ods_text('<text:s text:c="2000000000"/>'))),
    "ods, repeated text": ods(ods_row(ods_text(LONG, 1000), 1000)),
    "ods, prefix": ods(ODS_FAR, spell=lambda xml: xml.replace("table:", "t:")),
    "ods, quotes": ods(ODS_FAR, spell=lambda xml: xml.replace('"', "'").replace("=", "\n= ")),
    "ods, references": ods(ODS_FAR.replace("1000000", "&#49;00000&#x30;")),
    "ods, UTF-16": ods(ODS_FAR, spell=lambda xml: xml.encode("utf-16")),
    "xlsx": xlsx(XLSX_FAR),
    "xlsx, part name": xlsx(XLSX_FAR, "worksheets/../a.dat"),
    "xlsx, quotes": xlsx(XLSX_FAR.replace('<c r="XFD1000000"', "<c\ts='0' r = 'xfd1000000' ")),
    "xlsx, prefix": xlsx(XLSX_FAR, spell=lambda x: x.replace("<", "<x:").replace("<x:/", "</x:")),
    "xlsx, no references": xlsx(f'<row>{"<c/>" * 999}<c><v>1</v></c></row><row r="999999"/>{XLSX}'),
    "xlsx, shared text": xlsx(
        '<row><c t="s"><v>0</v></c></row>' * 10_000, texts=f"<sst><si><t>{LONG}</t></si></sst>"
    ),
    "xlsx, count of texts": xlsx(XLSX, texts='<sst uniqueCount="4000000000"/>'),
    "xlsb": xlsb(*CELLS, (1_000_000, 16_000, 1.0)),
    "xls, many sheets": xls(XLS_CORNER, XLS_CORNER),
    "xls, column": xls(XLS_CORNER).replace(b"\xff\xff\xff\x00\x11", b"\xff\xff\xff\xff\x11"),
    "xls, dimensions": xls(CELLS).replace(
        struct.pack("<HHII", 512, 14, 0, 2), struct.pack("<HHII", 512, 14, 0, 2**31)
    ),
    "xls, shared text": xls([(0, 1, "a" * 9000), *((row, 0, LONG) for row in range(7000))]),
}
UNMEASURABLE = {
    "ill-formed": xlsx("<a b=c/>" + XLSX_FAR, "worksheets/a.dat"),
    "entity": ods(ODS, spell=lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]>' + xml),
    "nested": ods(ods_row(ods_row(""))),
}
ORDINARY = {
    "LibreOffice's empty rows": ods(*[ODS + ods_row(ods_cell(16384), 1_048_574), ""]),
    "formatted corner": xlsx(XLSX + '<row r="1048576"><c r="XFD1048576" s="0"></c></row>'),
    "false dimension": xlsx(XLSX, dimension="A1:XFD1048576"),
    "leading space": xlsx(XLSX, spell=lambda xml: '\n<?xml version="1.0"?>' + xml),
    "xlsb": xlsb(*CELLS),
    "xls with long texts": xls(CELLS, [(row, 0, LONG[row:]) for row in range(20)]),
}


@pytest.mark.parametrize("name", [*TOO_LARGE, *UNMEASURABLE])
def test_refused_before_loading(file, monkeypatch, name):
    opened = []

    class Workbook:
        from_filelike = opened.append

    monkeypatch.setattr("python_calamine.CalamineWorkbook", Workbook)
    with pytest.raises(InputError, match="limit" if name in TOO_LARGE else "damaged"):
        read_readings(file((TOO_LARGE | UNMEASURABLE)[name]))
    assert not opened


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_workbooks_open(file, name):
    assert read_readings(file(ORDINARY[name]))[0].values.tolist() == [1.5, 1.6]


@pytest.mark.parametrize("kind", ["ods", "xlsx"])
def test_a_long_column_with_a_note_far_to_its_right_opens(kind):
    """It spans 3 200 000 cells, which a small file may not."""
    rng = random.Random(1)
    values = [round(rng.gauss(10, 1), 6) for _ in range(80_000)]
    if kind == "ods":
        head = ods_row(ods_text("x") + ods_cell(38) + ods_text("note"))
        content = ods(head + "".join(ods_row(ods_cell(value=value)) for value in values))
    else:
        texts = (
            f'<c r="{at}" t="str"><v>{text}</v></c>' for at, text in [("A1", "x"), ("AN1", "note")]
        )
        rows = "".join(f"<row><c><v>{value}</v></c></row>" for value in values)
        content = xlsx(f"<row>{''.join(texts)}</row>{rows}")
    grid, _ = read_sheet(content, None)
    assert [float(row[0]) for row in grid.rows[1:]] == values


UNDER_A_CAP = """
import resource, sys
from bayes_laplace.errors import InputError
from bayes_laplace.reading.grid.workbooks.sheets import read_sheet
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 400_000_000,) * 2)
for name in sys.argv[1:]:
    try:
        print(len(read_sheet(open(name, "rb").read(), None)[0].rows), "rows")
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
def test_under_a_cap_on_memory_a_small_file_is_refused_or_read(file):
    just_inside = ods(ODS_STRAY.replace("1000000", "103000"))
    paths = [file(each, str(i)) for i, each in enumerate([*SWELLING.values(), just_inside])]
    *refusals, read = subprocess.check_output(
        [sys.executable, "-c", UNDER_A_CAP, *paths],
        env=os.environ | {"PYTHONPATH": ROOT},
        text=True,
    ).splitlines()
    assert ["limit" in refusal for refusal in refusals] == [True] * len(SWELLING)
    assert read == "3 rows"
