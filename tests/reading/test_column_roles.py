"""Tables that keep a qualifier, a limit, a unit or an inclusion in a column of its own."""

from pathlib import Path

import numpy as np
import pytest

import bayes_laplace as bl
from bayes_laplace.reading import RoleOptions, read_columns, read_readings

from helpers import read_laboratories, strict_json

CASES = Path(__file__).parent / "cases"
# Every table below writes these readings in its own way.
MEANT = ["0.9", "<2", "0.6", "<2.5", "0.7", "1.1"]
PLAIN = ["0.9", "2", "0.6", "2.5", "0.7", "1.1"]


def table(head, reading, limit):
    """`reading` and `limit` are the patterns of the two kinds of row."""
    rows = [(limit if "<" in x else reading).format(x=x.lstrip("<")) for x in MEANT]
    return "\n".join([head, *rows]) + "\n"


def written(readings):
    sides = np.zeros(len(readings.values)) if readings.sides is None else readings.sides
    signs = {-1: "<", 0: "", 1: ">"}
    return [f"{signs[side]}{x:g}" for side, x in zip(sides, readings.values, strict=True)]


@pytest.fixture
def read(file):
    def one(text, column=None, **options):
        [readings] = read_readings(file(text), column=column, roles=RoleOptions(**options))
        return readings

    return one


@pytest.mark.parametrize(
    ("case", "options", "expected"),
    [
        ("qualifier-u", ["--column", "nitrate"], (0.726135, 0.474387, 1.015342)),
        ("remark-less-than", ["--column", "nitrate"], (0.726135, 0.474387, 1.015342)),
        ("status-code", ["--qualifier", "status:2"], (0.726135, 0.474387, 1.015342)),
        ("censored-true-false", [], (0.727183, 0.475075, 1.018300)),
        ("limit-in-another-column", [], (0.635353, 0.130543, 1.045942)),
    ],
)
def test_reference_values(command, case, options, expected):
    path = CASES / f"{case}.csv"
    run = command("evaluate", path, *options, "--censored", "--method", "quadrature", "--json")
    [result] = strict_json(run.out)["results"]
    assert (result["value"], *result["interval"]) == pytest.approx(expected, abs=1e-6)


LAYOUTS = [
    *[
        (table("Qualifier,c", ",{x}", code + ",{x}"), None)
        for code in ["U", "u", "UJ", "U J", "ND", "n.d.", "<", "<=", "BDL", "<LOQ", "Not Detected"]
    ],
    *[(table("c,note", "{x},", "{x}," + code), None) for code in ["U", "<", "non-detect"]],
    (table("remark_cd,result_va,val_qual_tx", ",{x},d", "<,{x},d"), None),
    (table("c,qualifier,DETECTIONLIMIT", "{x},,", ",,{x}"), None),
    (table("c,sign", "{x},EQ", "{x},LT"), None),
    (table("c,no_detect", "{x},0", "{x},1"), None),
    (table("c,above LOD", "{x},1", "{x},0"), None),
    (table("Pb,Q,Zn,Q", "{x},,7.5,", "{x},U,7.1,"), "Pb"),
    (table("Q,Zn,Q,Pb", ",7.5,,{x}", ",7.1,<,{x}"), "Pb"),
    (table("c,Q", "{x},J", "{x},U"), None),
    (table("c,op", "{x},=", "{x},<"), None),
    (table("c,code", "{x},", "{x},U"), None),
    (table("res,qual", "{x},=", "{x},ND"), None),
    (table("c,Censored", "{x},FALSE", "{x},TRUE"), None),
    (table("c,censored", "{x},0", "{x},1"), None),
    (table("c,cens", "{x},", "{x},x"), None),
    (table("c,Nondetect", "{x},no", "{x},yes"), None),
    (table("c,below_LOD", "{x},N", "{x},Y"), None),
    (table("c,<LOD", "{x},0", "{x},1"), None),
    (table("c,detected", "{x},TRUE", "{x},FALSE"), None),
    (table("c,Not Detected", "{x},0", "{x},1"), None),
    (table("As,d_As", "{x},1", "{x},0"), None),
    (table("result,detect_flag,lab_qualifiers", "{x},Y,J", "{x},N,U"), None),
    (table("depth,remark,c", "3.5,,{x}", "4.5,<,{x}"), "c"),
    (table("Cu,CuCen,Zn,ZnCen", "1.5,TRUE,{x},FALSE", "3.5,FALSE,{x},TRUE"), "Zn"),
    (table("Cu,Zn,ZnCen,CuCen", "{x},1.5,TRUE,FALSE", "{x},3.5,FALSE,TRUE"), "Cu"),
    (table("TCEConc,Depth,TCECen", "{x},1.5,F", "{x},3.5,T"), "TCEConc"),
    (table("Nd,Nd_flag,La,La_flag", "{x},,1.5,U", "{x},U,3.5,"), "Nd"),
    (table("r00618,p00618,r00665,p00665", ",{x},<,1.5", "<,{x},,3.5"), "p00618"),
    (table("Cu,Q,Zn,Q", "{x},,1.5,U", "{x},U,3.5,"), "Cu"),
    (table("Q,Cu,Q,Zn", "U,1.5,,{x}", ",3.5,U,{x}"), "Zn"),
    (table("Mn.Orig.ppb,Mn.ppb,Censored", "{x},{x},FALSE", "<{x},{x},TRUE"), "Mn.ppb"),
    (table("parm_cd,remark_cd,result_va,rpt_lev_va", "618,,{x},0.1", "618,<,{x},0.1"), None),
    (table("c,flag,MDL", "{x},,0.3", ",U,{x}"), None),
    (table("c,flag,MDL,RL", "{x},,0.3,9", "{x},U,{x},9"), None),
    (table("c,flag,LOD,LOQ", "{x},,0.3,0.4", ",<LOQ,0.3,{x}"), None),
    (table("c,Reporting Limit", "{x},", ",{x}"), None),
    (table("c,flag,limit", "{x},,", ",ND,{x}"), None),
]
IN_CELLS = ["ND<{x}", "ND (<{x})", "ND ({x})", "{x} U", "{x}U", "<{x} U", "BDL {x}", "<LOD ({x})"]


@pytest.mark.parametrize(("text", "column"), LAYOUTS)
def test_a_non_detect_is_a_limit_with_censored_and_warned_of_without(read, text, column):
    found = read(text, column, censored=True)
    assert (written(found), found.warnings) == (MEANT, ())
    warning = read(text, column).warnings[0]
    assert "--censored" in warning or "--detection-limit" in warning


@pytest.mark.parametrize("cell", IN_CELLS)
def test_codes_in_the_cell(read, cell):
    text = table("site;c", "A;{x}", "A;" + cell)
    assert written(read(text, censored=True)) == MEANT
    with pytest.raises(bl.InputError, match="give --censored"):
        read(text)
    cells = [cell.format(x=x[1:]) if "<" in x else x for x in MEANT]
    from_python = bl.compare(cells, "quadrature", censored=True)
    assert written(from_python.readings) == MEANT


@pytest.mark.parametrize("code", ["ND", "BDL", "<LOD", "Not Detected"])
def test_a_code_alone_takes_its_limit_from_another_column(read, code):
    assert written(read(table("c,LOD", "{x},0.3", code + ",{x}"), censored=True)) == MEANT


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("c,q", "{x},", "{x},>"), {}),
        (table("c,censored,q", "{x},FALSE,", "{x},TRUE,>"), {}),
        (table("c,right censored", "{x},0", "{x},1"), {}),
        (table("c,s", "{x},1", "{x},3"), {"qualifiers": ("s:3=above",)}),
    ],
)
def test_limits_above(read, text, options):
    assert written(read(text, censored=True, **options)) == [x.replace("<", ">") for x in MEANT]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("c,s", "{x},1", "{x},2"), {"qualifiers": ("s:2",)}),
        (table("c,s", "{x},1.0", "{x},2.0"), {"qualifiers": ("2:2",)}),
        (table("c,a:b", "{x},", "{x},K"), {"qualifiers": ("a:b:k",)}),
        (table("c,censored", "{x},1", "{x},0"), {"qualifiers": ("censored:0",)}),
        (table("c,seen", "{x},x", "{x},"), {"qualifiers": ("seen:",)}),
        (table("c,floor", "{x},0.3", ",{x}"), {"detection_limits": ("floor",)}),
        (table("c,floor", "{x},0.3", "0,{x}"), {"detection_limits": ("floor",)}),
        (table("c,q,MDL,RL", "{x},,0.1,0.3", ",U,0.1,{x}"), {"detection_limits": ("RL",)}),
    ],
)
def test_the_user_says_what_cannot_be_guessed(read, text, options):
    found = read(text, **options)
    assert (written(found), found.warnings) == (MEANT, ())


def test_an_estimate_is_a_reading(read):
    for text in (table("c,qualifier", "{x},", "{x},J"), table("s;c", "A;{x}", "A;{x} J")):
        assert (written(read(text)), read(text).warnings) == (PLAIN, ())
    assert read("E\n1.2 J\n1.3 J\n").unit == "J"


@pytest.mark.parametrize("censored", [False, True])
def test_unknown_codes_are_listed_and_not_guessed(read, censored):
    found = read("c,qualifier\n0.9,\n2,U\n0.6,B\n2.5,R\n0.7,J\n", censored=censored)
    assert written(found) == ["0.9", "<2" if censored else "2", "0.6", "2.5", "0.7"]
    assert "('B', 'R')" in " ".join(found.warnings)


@pytest.mark.parametrize(
    "text", [table("c,status", "{x},1", "{x},2"), table("c,flag", "{x},FALSE", "{x},TRUE")]
)
def test_censored_says_when_it_censored_nothing(read, text):
    found = read(text, censored=True)
    name = text.split()[0].removeprefix("c,")
    assert written(found) == PLAIN
    assert found.warnings[0].startswith("Nothing was censored")
    assert f"--qualifier {name}:CODE" in found.warnings[0]
    assert f"--qualifier {name}:CODE" in read(text).warnings[0]


@pytest.mark.parametrize("placeholder", ["0", "0.25", "-88"])
def test_a_number_put_in_place_of_the_limit_gives_way_to_it(read, placeholder):
    found = read(table("c,q,LOD,RL", "{x},,0.3,-88", placeholder + ",ND,{x},-88"), censored=True)
    assert written(found) == MEANT
    assert "lies below its limit" in found.warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (table("c,q", "{x},", ",ND"), {}, "Row 3.*--detection-limit"),
        (table("c,q", "{x},", "0,ND"), {}, "written as 0"),
        (table("c,q,LOD", "{x},,1", ",<LOQ,1"), {}, "has no limit"),
        (table("c,q,MDL,RL", "{x},,1,2", ",U,1,2"), {}, "choose one with --detection-limit"),
        (table("c,q,detected", "{x},,Y", "{x},U,Y"), {}, "contradicts"),
        (table("c (mg/L),q,LOD (ug/L)", "{x},,1", ",U,{x}"), {}, "one unit"),
        (table("value,unit,q,LOD,LOD unit", "{x},mg/L,,,", ",,U,{x},ug/L"), {}, "one unit"),
        (table("Pb_mg_L,q,LOD_ug_L", "{x},,1", ",U,{x}"), {}, "one unit"),
        (table("Pb,Qual,MDL,Zn,Qual,MDL", "{x},,,7,,5", ",U,,7,,5"), {"column": "1"}, "no limit"),
        (table("c,flag", "{x},0", "{x},1"), {"qualifiers": ("flag",)}, "flag:CODE"),
        (table("c,flag", "{x},0", "{x},1"), {"qualifiers": ("flag:1=low",)}, "below, above"),
    ],
)
def test_what_is_left_open_is_refused(read, text, options, cause):
    with pytest.raises(bl.InputError, match=cause):
        read(text, censored=True, **options)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (table("Cu,Zn,ZnCen", "{x},1.5,FALSE", "{x},3.5,TRUE"), "Cu"),
        (table("Cu,Zn,ZnCen", "{x},,FALSE", "{x},,TRUE"), "Cu"),
        (table("pH,result,qualifier", "{x},1.5,", "{x},3.5,U"), "pH"),
        (table("c,State", "{x},MN", "{x},ND"), None),
        (table("c,State", "{x},ND", "{x},ND"), None),
        (table("c,element", "{x},Th", "{x},U"), None),
        (table("Pb,Qual,Zn,Qual", "1.5,,{x},", "3.5,U,{x},"), "Zn"),
        (table("Pb,Flag,Zn,Flag", "1.5,,{x},", "3.5,U,{x},"), "Zn"),
        (table("c,direction", "{x},D", "{x},U"), None),
        (table("c,leak detected", "{x},yes", "{x},no"), None),
        (table("c,lab", "{x},J", "{x},U"), None),
    ],
)
def test_labels_and_other_results_qualifiers_censor_nothing(read, text, column):
    assert written(read(text, column, censored=True)) == PLAIN


def test_a_qualifier_that_may_be_its_neighbour_s_is_warned_of(read):
    text = table("Pb,Qual,pH", "1.5,,{x}", "3.5,U,{x}")
    assert "may belong to another" in read(text, "pH", censored=True).warnings[0]
    assert read(text, "Pb", censored=True).warnings == ()


def test_rejected_results_can_be_omitted(read):
    found = read("c,qualifier\n0.9,\n2,U\n9.9,R\n0.7,\n", qualifiers=("qualifier:R=omit",))
    assert (written(found), found.skipped, found.warnings) == (["0.9", "<2", "0.7"], 1, ())


def test_units_may_lead_their_results(read):
    text = "Unit,Pb,Unit,Zn\nug/L,1.5,mg/L,7.1\nug/L,1.2,mg/L,7.3\n"
    assert (read(text, "Pb").unit, read(text, "Zn").unit) == ("ug/L", "mg/L")


@pytest.mark.parametrize(
    "text",
    [
        "sample,Pb\nS1,1.2\nS2,1.4\nS3,1.1\nLOD,0.1\nLOQ,0.3\n",
        "sample,Pb\nDetection limit,0.05\nS1,1.2\nS2,1.4\nS3,1.1\n",
    ],
)
def test_rows_of_limits_are_no_readings(read, text):
    found = read(text)
    assert (written(found), "left out as limits" in found.notes[-1]) == (
        ["1.2", "1.4", "1.1"],
        True,
    )


def test_a_copy_that_has_lost_its_signs_is_warned_of(read):
    [warning] = read(table("text,number", "{x},{x}", "<{x},{x}"), "number").warnings
    assert "--column text --censored" in warning


def test_each_series_of_a_difference_has_its_own_qualifier(command, file):
    rows = "1.5,U,2.5,\n1.1,,2.2,\n1.3,,3,U\n1.2,,2.4,U\n1.6,,2.1,\n1.0,,2.6,\n"
    options = ["--column", "a", "--column", "b", "--censored", "--method", "quadrature", "--json"]
    record = strict_json(command("difference", file("a,a_q,b,b_q\n" + rows), *options).out)
    assert [each["censored"] for each in record["series"]] == [[1, 0], [2, 0]]


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "unit-column-by-another-name.csv").read_text(),
        "c,x\n0.5,mg/L\n480,ug/L\n",
        "UOM,c\nMG/L,0.5\nUG/L,480\n",
        "c,flag,basis\n0.5,,mg/l as N\n2.2,J,mg/l as NO3\n",
        "c,uom\n0.5,NTU\n2.2,FNU\n",
        "c,unit\n0.5,milligrams per litre\n220,micrograms per litre\n",
        "T,scale\n20.1,°C\n293.2,K\n",
    ],
)
def test_a_column_of_units_is_known_by_its_cells(read, text):
    with pytest.raises(bl.InputError, match="one unit"):
        read(text)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("c,x\n0.5,mg/L\n0.6,MG/L\n0.7,mg/l\n", "mg/L"),
        ("c,ion\n0.5,Mg\n0.6,K\n", None),
        ("c,well\n0.5,MW-1\n0.6,MW-2\n", None),
        ("c,habitat\n0.5,swamp\n0.6,swamp\n", None),
        ("c,range\n0.5,mV\n0.6,V\n", None),
        ("c,when\n0.5,pm\n0.6,pm\n", None),
        ("c,Unit\n0.5,SN1\n0.6,SN2\n", None),
    ],
)
def test_spellings_of_one_unit_and_labels_like_units(read, text, unit):
    assert read(text).unit == unit


def test_units_that_may_be_another_column_s_are_warned_of(read):
    [warning] = read("a,b,c,unit\n0.5,1.5,2.5,mg\n0.6,1.6,2.6,g\n", "a").warnings
    assert "--by unit" in warning


def test_measurands_are_not_pooled_in_silence(read):
    [warning] = read("CharacteristicName,c\nLead,1.1\nZinc,1.2\nLead,1.3\nZinc,1.0\n").warnings
    assert "--by CharacteristicName" in warning


@pytest.mark.parametrize(
    ("head", "kept", "dropped", "option"),
    [
        ("include", "yes", "no", "include"),
        ("exclude", "", "x", "exclude"),
        ("valid", "1", "0", "valid"),
        ("outlier", "0", "1", "outlier:0"),
        ("outlier", "FALSE", "TRUE", "outlier:0"),
        ("type", "Routine", "Field Blank", "type:routine"),
        ("status", "ok", "void", "status:ok"),
    ],
)
def test_inclusion_is_warned_of_until_it_is_used(read, file, head, kept, dropped, option):
    text = table(f"c,{head}", "{x}," + kept, "{x}," + dropped)
    [warning] = read(text).warnings
    assert f"--include {head}" in warning
    found = read(text, include=option)
    assert (written(found), found.skipped) == (["0.9", "0.6", "0.7", "1.1"], 0)
    assert found.warnings == ()
    columns = read_columns(file(text), names=["c"], include=option)
    assert written(columns.readings["c"]) == written(found)


def test_an_inclusion_column_by_another_name(command):
    path = CASES / "inclusion-column-by-another-name.csv"
    options = ["--column", "A", "--method", "weighted-mean", "--json"]
    assert "--include KCRV" in " ".join(
        strict_json(command("consensus", path, *options).out)["warnings"]
    )
    record = strict_json(command("consensus", path, *options, "--include", "KCRV").out)
    weights = np.array([17, 7, 8, 10, 12.0]) ** -2
    expected = np.average([5973, 5985, 5974, 5971, 5990], weights=weights)
    assert record["results"][0]["value"] == pytest.approx(expected)
    assert len(record["laboratories"]) == 6


def test_other_results_are_no_groups():
    found = read_laboratories(CASES / "wide-table.csv", column="Lead", replicates=True)
    assert found.warnings == ()


def test_a_comparison_and_a_formula_name_the_limits_that_they_cannot_take(command, file):
    path = file("lab,q,value,w\nA,,0.9,1\nB,<,2,3\nC,,0.6,2.5\nD,J,0.7,4\n")
    [warning] = read_laboratories(path).warnings
    assert "--exclude for 'B'" in warning
    without = read_laboratories(path, exclude=["B"])
    assert (without.absent, without.warnings) == (("B",), ())
    record = strict_json(command("propagate", path, "--model", "value * w", "--json").out)
    assert sum("column 'q'" in warning for warning in record["warnings"]) == 1


@pytest.mark.parametrize(
    "option",
    [
        ["--type-b", "c=Normal(0.2, 0.05)"],
        ["--upper-limit", "10.2"],
        ["--lower-limit", "9"],
        ["--resolution", "0.1"],
        ["--target", "0.1"],
        ["--prior-mu", "Normal(10, 1)"],
        ["--prior-sigma", "HalfNormal(1)"],
    ],
)
def test_an_option_with_a_dimension_cannot_serve_groups_in_two_units(command, option):
    options = [CASES / "groups-in-two-units.csv", "--by", "g", "--method", "quadrature", *option]
    run = command("evaluate", *options)
    assert (run.status, option[0] in run.words, "different units" in run.words) == (2, True, True)
    assert command("evaluate", *options, "--include", "g:A").status == 0


@pytest.mark.parametrize(
    ("option", "width", "status"),
    [
        ("--sigma-pt", "0.2", 2),
        ("--tolerance", "0.2", 2),
        ("--sigma-pt", "2%", 0),
        ("--sigma-pt", "robust", 0),
    ],
)
def test_nor_can_it_serve_such_comparisons(command, option, width, status):
    options = ["--by", "analyte", "--method", "algorithm-a", option, width]
    assert command("consensus", CASES / "analytes-in-two-units.csv", *options).status == status
