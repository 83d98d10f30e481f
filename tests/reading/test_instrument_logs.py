"""Numbered column heads, and what multimeters, balances and LabVIEW write."""

import numpy as np
import pytest

import bayes_laplace as bl
from bayes_laplace.errors import InputError
from bayes_laplace.reading import FileOptions, read_columns, read_readings

from helpers import read_laboratories

BODY = "50.31,50.27,50.35\n50.29,50.30,50.33\n50.34,50.26,50.36\n50.30,50.28,50.32\n"
SECOND = [50.27, 50.30, 50.26, 50.28]
LABELLED = "".join(f"{name},{line}\n" for name, line in zip("ABCD", BODY.split(), strict=True))
INDEXED = "".join(f"{at},{line}\n" for at, line in enumerate(BODY.split(), start=1))
PAIRS = "".join(line[:11].replace(",", " ") + "\n" for line in BODY.split())
PREAMBLE = """Name:   Resistors (lines 20 to 23)

Data:           1 Factor
                2 Treatments
                4 Replicates/Cell

Source             df      Squares       F
Between Bridge      1 3.6E-03 3.6E-03 1.5E+01
Within Bridge       6 1.0E-03 2.2E-04

                   Certified R-Squared 2.5E-01

Data:
      Bridge

"""


def values(path, column=None, **options):
    return read_readings(path, FileOptions(**options), column=column)[0].values.tolist()


@pytest.mark.parametrize("header", [None, True])
@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("1,2,3\n" + BODY, "2"),
        ("101,102,103\n" + BODY, "102"),
        ("2019,2020,2021\n" + BODY, "2020"),
        (("1,2,3\n" + BODY).replace(",", ";").replace(".", ","), "2"),
        ("Instrument\n1 2 3\n" + BODY.replace(",", " "), "2"),
        ("Channel,Channel,Channel\n1,2,3\n" + BODY, "2"),
        ("Part,1,2,3\n" + LABELLED, "2"),
        ("Piece,1,2,3\n" + INDEXED, "2"),
        ("Part,Operator,,\n,1,2,3\n" + LABELLED, "2"),
        (" 1 2 3\n" + LABELLED.replace(",", " "), "2"),
        (PREAMBLE + "   1     2\n\n" + PAIRS, "2"),
        (PREAMBLE + "   1     2     3\n\n" + BODY.replace(",", "   "), "2"),
    ],
)
def test_heads_that_count_are_a_header(file, text, column, header):
    if "Piece" in text and not header:
        with pytest.raises(InputError, match="--header"):
            values(file(text), column)
        return
    assert values(file(text), column, header=header) == SECOND


def test_a_guessed_header_is_noted_and_can_be_undone(file):
    path = file("1,2,3\n" + BODY)
    assert "--no-header" in read_readings(path, column="2")[0].notes[0]
    assert values(path, "2", header=False) == [2, *SECOND]


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("101,105,110\n" + BODY, "2", SECOND),
        ("2021,2020,2019\n" + BODY, "2", SECOND),
        ("632.8,532.1,405.5\n" + BODY, "2", SECOND),
        ("a,b,c\n1,2,3\n" + BODY, "b", SECOND),
        ("0,1,2,3\n" + INDEXED, "2", SECOND),
        ("2024\n50.27\n50.30\n50.26\n50.28\n", None, SECOND),
        ("10,20\n10.01,20.02\n10.03,19.98\n", "2", [20.02, 19.98]),
        ("1,2\n0.5,-0.2\n1.7,2.3\n-0.4,0.9\n", "2", [-0.2, 2.3, 0.9]),
        ("1,2,3\n4,0,2\n1,5,3\n3,1,1\n", "2", [0, 5, 1]),
    ],
)
def test_doubtful_heads_are_refused(file, text, column, expected):
    with pytest.raises(InputError, match=r"Row \d.*--header.*--no-header"):
        values(file(text), column)
    assert values(file(text), column, header=True) == expected


@pytest.mark.parametrize(
    ("text", "column", "first"),
    [
        ("10\n10.1\n9.8\n10.3\n", None, 10),
        ("-9999\n10.1\n9.8\n10.3\n", None, -9999),
        ("value\n1\n10.1\n9.8\n10.3\n", None, 1),
        ("1,2\n2,2.13\n3,1.94\n4,2.21\n", None, 2),
        ("0,25\n0.25,25.13\n0.50,24.94\n0.75,25.21\n", "2", 25),
        ("10,20\n10.1,20.3\n9.8,19.9\n", "2", 20),
        ("11,12,13\n12,10,11\n13,12,10\n11,11,14\n", "2", 12),
        ("a,b\n10,20\n10.01,20.02\n10.03,19.98\n", "b", 20),
    ],
)
def test_a_first_row_of_data_stays_data(file, text, column, first):
    assert values(file(text), column)[0] == first


@pytest.mark.parametrize("code", ["+9.90000000E+37", "-9.9E37", "9.91e+37", "9.9099995E37"])
def test_scpi_codes_are_refused_by_row(file, code):
    path = file(f"Reading #,Reading\n1,+1.000021E+01\n2,+1.000023E+01\n3,{code}\n4,10\n")
    for read in (read_readings, read_laboratories, read_columns):
        with pytest.raises(InputError, match=r"Row 4.*SCPI"):
            read(path)
    with pytest.raises(InputError, match=r"Position 1.*SCPI"):
        bl.evaluate(np.array([1.0, float(code), 2.0], dtype=np.float32), "exact")


def test_a_value_among_others_of_its_size_is_no_code(file):
    assert values(file("9.7e37\n9.9e37\n1.02e38\n")) == [9.7e37, 9.9e37, 1.02e38]


LABVIEW = """LabVIEW Measurement\t
Writer_Version\t2
Separator\tTab
***End_of_Header***\t
\t
Channels\t1\t
DataSet\t3\t
Date\t2024/01/02\t
X0\t0.0\t
Delta_X\t0.1\t
***End_of_Header***\t\t
X_Value\tVoltage\tComment
"""
NO_X = LABVIEW + "\t1.21\n\t1.24\n\t1.19\n"
WITH_X = LABVIEW + "0.0\t1.21\n0.1\t1.24\n0.2\t1.19\n"
BUFFER = "Style,Standard\nAppend Mode,1\nCapacity,100000\nCount,3\nBase Time Seconds,1700000000\n"


@pytest.mark.parametrize(
    ("text", "column", "unit"),
    [
        (NO_X, "Voltage", None),
        (WITH_X, "Voltage", None),
        (NO_X.replace(".", ","), "Voltage", None),
        (WITH_X.replace(".", ","), "Voltage", None),
        (NO_X.replace("\t", ","), "Voltage", None),
        ("Reading #,Reading\n1,1.21\n2,1.24\n5,1.19\n", "Reading", None),
        ("Rdg#,Volts\n7,1.21\n9,1.24\n12,1.19\n", "Volts", None),
        ("Reading # Reading\n1 1.21\n2 1.24\n5 1.19\n", "Reading", None),
        ("Reading,Range\n1.21,10\n1.24,10\n1.19,10\n", "Reading", None),
        (
            BUFFER + "Index,Reading,Unit,Range Digits,Disp Digits,Fractional Seconds\n"
            "1,1.21,Volt DC,10,6.5,.12\n2,1.24,Volt\xa0DC,10,6.5,.31\n3,1.19,Volt DC,10,6.5,.5\n",
            "Reading",
            "Volt DC",
        ),
    ],
)
def test_logs(file, text, column, unit):
    [readings] = read_readings(file(text))
    assert readings.values.tolist() == [1.21, 1.24, 1.19]
    assert (readings.column, readings.unit, readings.skipped) == (column, unit, 0)


@pytest.mark.parametrize(
    "text",
    [
        NO_X + NO_X[NO_X.index("\t\nChannels") :] + "\t1.3\n",
        "Reading,Corrected\n1.21,1.31\n1.24,1.34\n",
        "Measurement,Mass\n3,1.2\n1,1.2\n7,1.2\n",
        "Reading,Unit\n1.21,Volt DC\n1.24,Amp DC\n",
        "A - 1.5 g\nB - 1.6 g\n",
        "- 1.5 g\n- 1.6 g\n",
        "ST,+100.0012  g\nOL,+9999999E+19\nST,+100.0011  g\n",
    ],
)
def test_logs_that_leave_a_doubt_are_refused(file, text):
    with pytest.raises(InputError):
        read_readings(file(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ST,+100.0012  g\r\nST,+100.0015  g\r\n", [100.0012, 100.0015]),
        ("ST,-000.0012  g\nST,+000.0015  g\n", [-0.0012, 0.0015]),
        ("ST,GS,-  0.012  g\nST,GS,   0.015  g\n", [-0.012, 0.015]),
        ("N     -    0.0012 g  \r\nN     -    0.0015 g  \r\n", [-0.0012, -0.0015]),
        ("N     - 100.0012 g  \nN     - 100.0015 g  \n", [-100.0012, -100.0015]),
        ("N     -    0.0012 g\nN          0.0000 g\nN     +    0.0015 g\n", [-0.0012, 0, 0.0015]),
        ("10:01:02 Net  -  0,0012 g\n10:01:09 Net  -  0,0015 g\n", [-0.0012, -0.0015]),
        ("-   0.0012 g  \n-   0.0015 g  \n", [-0.0012, -0.0015]),
        ("-   0.0012 g\n    0.0015 g\n+   0.0011 g\n", [-0.0012, 0.0015, 0.0011]),
        ("S S     -0.0012 g\nS S      0.0015 g\n", [-0.0012, 0.0015]),
        ("  100.0012    g\n  100.0015    g\n", [100.0012, 100.0015]),
    ],
)
def test_balances(file, text, expected):
    [readings] = read_readings(file(text))
    assert (readings.values.tolist(), readings.unit) == (expected, "g")
