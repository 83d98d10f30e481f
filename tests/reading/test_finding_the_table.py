"""Prose above a table, heads of every make, padded separators, sparse rows, and --skip."""

import pytest

from bayes_laplace.errors import InputError
from bayes_laplace.reading import FileOptions, read_columns, read_readings
from bayes_laplace.reading.parsing.numerals import is_number
from bayes_laplace.reading.table.building import open_table

from helpers import read_laboratories

VALUES = [10.1, 10.2, 10.4]
PROSE = """This is data file     FILTER.DAT
Smith & Jones (1978), page 483
         5 YEARS OF DATA (1980 TO 1985)
VARIABLE 1 = MONTH
VARIABLE 2 = DAY
      at 10 observations per second; thus these
Statistical areas--univariate analysis
                   4-PLOT
   SKIP 25
   .
   READ FILTER.DAT Y

"""


def values(path, column=None, **options):
    return read_readings(path, FileOptions(**options), column=column)[0].values.tolist()


def table_of(path):
    return open_table(path, FileOptions(), allow_across=False)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (PROSE + "Transmittance\n-------\n  10.1\n  10.2\n  10.4\n", "Transmittance"),
        (PROSE + "-------\n 2  5 80  10.1\n 2 12 80  10.2\n 2 13 80  10.4\n", "4"),
        (PROSE + "lab  Y\n------\nA  10.1\nB  10.2\nC  10.4\n", "Y"),
        (PROSE + "1986\nin the order of their taking\n\nY\n---\n10.1\n10.2\n10.4\n", "Y"),
        (
            PROSE + "Wear rate   Boy no\n-----\n   10.1     1\n   10.2     2\n   10.4     3",
            "Wear rate",
        ),
        (
            "   Y        X\nDeflection   Load\n-----\n10.1   15\n10.2   30\n10.4   45\n",
            "Deflection",
        ),
        ("Y,X\nDeflection,Load\n10.1,15\n10.2,30\n10.4,45\n", "1"),
        ("Oven,Quench\nTemp,Temp\n10.1,15\n10.2,30\n10.4,45\n", "Oven Temp"),
        ("run   mass\n      (g)\n1     10.1\n2     10.2\n3     10.4\n", "mass"),
        ("All from bench\n1  10.1\n2  10.2\n3  10.4\n\nSigned 3 May\n", "2"),
        ("time,3458A_volt\n1,10.1\n2,10.2\n3,10.4\n", None),
        ("time,34401A\n1,10.1\n2,10.2\n3,10.4\n", "34401A"),
        ("3458A_volt\n10.1\n10.2\n10.4\n", "3458A_volt"),
        ("137Cs,90Sr\n10.1,3.3\n10.2,3.1\n10.4,3.2\n", "137Cs"),
        ("site,Pb,LOD\nA,10.1,0.5\nB,10.2,0.5\nC,10.4,0.5\n", "Pb"),
        ("# USGS\nsite\tflow\n5s\t14n\nA\t10.1\nA\t10.2\nA\t10.4\n", "flow"),
        ("t,V\nint,float\n1,10.1\n2,10.2\n3,10.4\n", "V"),
        ("t,V\n%d,%8.3f\n1,10.1\n2,10.2\n3,10.4\n", "V"),
        ("RECORD,Batt,T\nRN,mV,degC\n,Smp,Avg\n1,10.1,20\n2,10.2,21\n3,10.4,20\n", "Batt"),
        ("NPLC,10\nRange,2\nsite,Pb\nMW-1,10.1\nMW-2,10.2\nMW-3,10.4\n", "Pb"),
        ("site,Pb\nA,10.1\nB,10.2\nC,10.4\n\nND,not detected\n", "Pb"),
        ("Pb\n10.1\n10.2\n10.4\n< = below the limit\n", "Pb"),
        ("1. Alite\n2. Belite\n3. Lime\n4. Lab\nY  X\n---\n10.1  1\n10.2  1\n10.4  2\n", "Y"),
        ("Range;1\nvalue;state;batch\n10.1;ok;3\n10.2;ok;1\n10.4;ok;1\n", "1"),
        ("Vol 2,25,25,May\nsite,Pb,flag,note\nMW-1,10.1,,\nMW-2,10.2,,\nMW-3,10.4,,\n", "Pb"),
        ("Range,5\nNPLC,100\nMass\n10.1\n10.2\n10.4\n", "1"),
        ("Name,Pb\nUnit Symbol,ppm\nLOD,0.5\nTest Method,MS\nA,10.1\nB,10.2\nC,10.4\n", "Pb"),
    ],
)
def test_the_table_is_found_below_its_head(file, text, column):
    assert values(file(text), column) == VALUES


@pytest.mark.parametrize(
    ("settings", "row"),
    [
        ("NPLC;2", "MW-{n};{n};{value}"),
        ("Model;34465A\nRange;483", "2031-05-0{n};{n};{value}"),
        ("Operator;J. Smith\nRange;2\nNPLC;5\nGain;1\nDelay;3", "Lab {n};ok;{value}"),
        ("2031-03-14 09:26", "2031-05-0{n} MW-{n} {value}"),
        ("Range,\t2", "MW-{n},\t{n},\t{value}"),
    ],
)
def test_a_sentence_parts_settings_from_a_table_with_no_header(file, settings, row):
    rows = [row.format(n=n, value=value) for n, value in enumerate(VALUES, start=1)]
    text = "\n".join([settings, "The readings follow, in the order taken", *rows])
    assert values(file(text), "3") == VALUES


@pytest.mark.parametrize(
    "text",
    [
        "A;10.1\nthe balance was levelled again\nB;10.2\nC;10.4\n",
        "1;10.1\nthe balance was levelled again\n2;10.2\n3;10.4\n",
        "lab;Pb\nA;10.1\nthe balance was levelled again\nB;10.2\nC;10.4\n",
        "lab;Pb;T\nA;10.1\nthe balance was levelled again\nB;10.2;20\nC;10.4;21\n",
        "A;10.1;20\nthe balance was levelled again\nB;10.2;20\nC;10.4;21\n",
        "MW-1;10.1\nthe balance was levelled again\nMW-2;10.2;20\nMW-3;10.4;21\n",
    ],
)
def test_a_remark_among_the_data_cuts_none_off(file, text):
    assert values(file(text), "2") == VALUES


def test_a_row_of_formats_is_no_row_of_data(file):
    table = table_of(file("agency\tsite\tlevel\n5s\t15s\t12s\nUSGS\t4344\t28.33\n"))
    assert table.rows == [("USGS", "4344", "28.33")]
    assert values(file("a,b\n5s,20s\n6s,21s\n7s,23s\n"), "b") == [20, 21, 23]


def test_every_line_of_a_head_names_its_column(file):
    table = table_of(file("   Y        X\nDeflection   Load\n-----\n0.11   15\n0.22   30\n"))
    for name in ("Y", "Deflection", "Y Deflection"):
        assert table.named(name) == table.headers[:1]
    assert "rows 1 to 2" in table.notes[0]


@pytest.mark.parametrize("separator", [",\t", "\t,", ", \t", "\t,\t", ", ", ";\t", "\t;", "\t|\t"])
@pytest.mark.parametrize("head", [[("V", "I")], [('"V"', '"I"')], []])
def test_padding_beside_a_separator_changes_no_number(file, separator, head):
    rows = [*head, ("5.007", "19.663"), ("4.994", "19.639"), ("5.005", "19.640")]
    path = file("".join(separator.join(row) + "\n" for row in rows))
    assert values(path, "1") == [5.007, 4.994, 5.005]
    assert values(path, "2") == [19.663, 19.639, 19.640]


def test_every_command_reads_a_comma_before_a_tab(file):
    path = file("V,\tI\n5.007,\t19.663\n4.994,\t19.639\n5.005,\t19.640\n")
    expected = [5.007, 4.994, 5.005]
    assert read_columns(path).readings["V"].values.tolist() == expected
    assert read_laboratories(path, column="V").readings.values.tolist() == expected
    with pytest.raises(InputError, match=r"Row 2.*'5\.007,'"):
        values(path, "1", delimiter="tab")


@pytest.mark.parametrize("text", ["5.007,", "1,234.", "1 234,", "1.234.567,"])
def test_no_grouped_number_ends_in_a_mark(text):
    assert not is_number(text)


@pytest.mark.parametrize("text", ["1,234.5,\t2,345.6\n1,235.5,\t2,346.6\n", "5,007,\t19,663\n" * 2])
def test_commas_in_and_between_padded_numbers_are_refused(file, text):
    with pytest.raises(InputError, match="both in and between"):
        values(file(text), "1")


@pytest.mark.parametrize("head", ["", "site,Pb,flag,limit\n", "Survey 4\n\nsite,Pb,flag,limit\n"])
@pytest.mark.parametrize("label", ["A", "End of pipe at the old mill", "Note: weir"])
@pytest.mark.parametrize(
    "cells",
    [
        ",U,0.5",
        ",U,",
        ",<,",
        ",Not Detected,",
        ",,0.5",
        "0.5,ND,",
        *(
            f"{text},,"
            for text in ("ND", "BDL", "<0.5", "ND<0.5", "0.5 U", "1.2 J", "Not Detected")
        ),
    ],
)
def test_non_detects_are_data_in_the_first_and_last_rows(file, head, label, cells):
    sparse = [f"{label},{cells}"] * 3
    lines = [*sparse, "B,1.3,,", "C,1.7,,", *sparse]
    table = table_of(file(head + "\n".join(lines)))
    assert [",".join(row) for row in table.rows] == lines


@pytest.mark.parametrize(
    "text",
    [
        "site     Pb   limit\nA               0.5\nB       1.3\nC               0.5\nD       1.7\n",
        "site Pb limit\nA  0.5\nB 1.3 \nC  0.5\nD 1.7 \n",
    ],
)
def test_limits_do_not_slide_into_an_empty_cell_between_spaces(file, text):
    table = table_of(file(text))
    assert table.cells(table.headers[1]) == ["", "1.3", "", "1.7"]


@pytest.mark.parametrize(
    "text",
    [
        "12.3x\n10.1\n10.2\n",
        "1O.2\n10.1\n10.2\n",
        "Pb\n12abc\n11\n13\n",
        "site,Pb\nMW-1,trace\nMW-2,1.3\nMW-3,1.7\n",
        "site,a,b\nA,150,1\nB,n.m.,n.m.\nC,1.2,7\nD,1.3,8\n",
        "1\n\nbroken\n\n30\n\n40\n\n50\n",
        "site,Pb\nA,1.1\n\nsite,Pb\nC,31.2\nD,31.3\nE,31.5\n",
        "lab a batch\nBMY 0.5 U 3\nGLY 9.71 3\nGLX 12.03 3\nEPX 11.5 1\n",
        "Lab A 10.1\nNPL 10.2\nPTB 10.4\n",
        "NPL 10.2\nPTB 10.4\nThe Big Lab 10.1\n",
    ],
)
def test_a_row_of_data_is_never_dropped_as_text(file, text):
    with pytest.raises(InputError, match=r"Row \d"):
        values(file(text), "a" if ",a," in text else None)


@pytest.mark.parametrize(
    ("text", "skip"),
    [
        ("value\n1\n2\n\nvalue\n10.1\n10.2\n10.4\n", 4),
        ("Range,NPLC\n10,100\n\ntime,value\n1,10.1\n2,10.2\n3,10.4\n", 3),
        ("Gain,200\n\nA,10.1\nB,10.2\nC,10.4\n", 1),
        ("Gain,9\n\nMW-1,10.1\nMW-2,10.2\nMW-3,10.4\n", 1),
        ("Gain,9.5\n\nMW-1,10.1\nMW-2,10.2\nMW-3,10.4\n", 1),
        ("Vol, 1, 25\nVol, 2, 26\nA 10.1\nB 10.2\nC 10.4\n", 2),
        ("Bench,12\n1,10.1\n2,10.2\n3,10.4\n", 1),
    ],
)
def test_a_refusal_names_the_rows_to_skip(file, text, skip):
    with pytest.raises(InputError, match=f"--skip {skip} "):
        values(file(text))
    assert values(file(text), skip=skip) == VALUES


def test_skipped_lines_are_not_judged_but_keep_their_numbers(file):
    junk = '<a><b>\n"open;1;2\n\n' + "1;2;3\n" * 2000
    [readings] = read_readings(file(junk + "value\n10.1\n10.2\n10.4\n"), FileOptions(skip=2003))
    assert readings.values.tolist() == VALUES
    assert readings.notes == ("--skip left out rows 1 to 2003.",)
    with pytest.raises(InputError, match="Row 2006"):
        values(file(junk + "value\n10.1\n10.2x\n10.4\n"), skip=2003)


def test_skip_counts_the_rows_of_a_sheet(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for row in [[], [1], [2], ["value"], *([value] for value in VALUES)]:
        book.active.append(row)
    book.save(path := tmp_path / "data.xlsx")
    assert values(path, skip=3) == VALUES
    with pytest.raises(InputError, match="last row is row 7"):
        values(path, skip=7)


@pytest.mark.parametrize(("skip", "message"), [(-1, "cannot be -1"), (3, "last row is row 3")])
def test_impossible_counts_are_refused(file, skip, message):
    with pytest.raises(InputError, match=f"--skip.*{message}"):
        values(file("10.1\n10.2\n10.4\n\n"), skip=skip)


def test_a_long_preamble_asks_for_skip(file):
    with pytest.raises(InputError, match="--skip"):
        values(file("words\n" * 1600 + "10.1\n10.2\n10.4\n"))
