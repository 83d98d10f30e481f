"""Reports for Word, read back from their XML and not through python-docx."""

import html
import os
import re
import shutil
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path
from typing import get_args
from xml.etree import ElementTree

import docx
import matplotlib
import pytest
from markdown_it import MarkdownIt

import bayes_laplace as bl
from bayes_laplace.report import document as blocks
from bayes_laplace.report.formats.word import package

from helpers import EXAMPLES, ROOT

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
STORED = ROOT / "tests" / "stored"
A4_LESS_MARGINS = 170 / 25.4 * 1440


def part(file, name="word/document.xml"):
    with zipfile.ZipFile(BytesIO(file) if isinstance(file, bytes) else file) as archive:
        return ElementTree.fromstring(archive.read(name))


def text_of(element):
    return "".join(each.text or "" for each in element.iter(f"{W}t")).replace("\xa0", " ")


def tables_of(body):
    return [
        [list(map(text_of, row.iter(f"{W}tc"))) for row in table.iter(f"{W}tr")]
        for table in body.iter(f"{W}tbl")
    ]


def styled(body):
    return [(p.find(f".//{W}pStyle").get(f"{W}val"), text_of(p)) for p in body.iter(f"{W}p")]


def word_file(*content):
    return package.file(blocks.Document("Title", list(content)), b"{}")


def wide_table():
    rows = [[f"lab {i}", *(f"-{i}.{j:02}3456 ± 0.012" for j in range(20))] for i in range(70)]
    return blocks.Table("Wide.", ["who", *(f"c{j}" for j in range(20))], rows, "lr")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["evaluate", "consensus", "propagate", "validate"])
def test_the_cells_and_figures_are_those_of_the_markdown(kind, command, tmp_path):
    assert command("report", STORED / f"{kind}.json", "--out", tmp_path, "--docx").status == 0
    page = (
        MarkdownIt("commonmark").enable("table").render((tmp_path / "report.md").read_text("utf-8"))
    )
    expected = [
        [
            list(map(html.unescape, re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row)))
            for row in table.split("<tr>")[1:]
        ]
        for table in page.split("<table>")[1:]
    ]
    body = part(tmp_path / "report.docx")
    assert expected
    assert sorted(tables_of(body)) == sorted(expected)  # long ones move to the appendix
    assert len(list(body.iter(f"{W}drawing"))) == page.count("<img") > 0


def test_every_kind_of_block_with_any_characters():
    odd, shown = '<&"\x00\x1b\ud800計', '<&"   計'
    content = [
        *(blocks.Text(f"{tone} {odd}", tone) for tone in get_args(blocks.Tone)),
        blocks.Heading(f"first {odd}"),
        blocks.Items(["one", odd]),
        blocks.VerdictCard("fails", odd, "why"),
        blocks.Heading("second", aside=True),
        blocks.Listing("File.", "a = 1\n  b = 2\n"),
        blocks.Table("Folded.", ["n"], [["1"]] * 30, "r", folded=True),
        blocks.Heading("third"),
        blocks.Table(odd, [odd, "u"], [[odd, str(i)] for i in range(150)], "lr"),
        blocks.Figure("line", odd, lambda figure: figure.subplots().plot([1, 2])),
    ]
    whole = blocks.Document(odd * 50, content)
    assert set(map(type, whole.blocks)) == set(get_args(blocks.Block))
    file = package.file(whole, b"{}")
    assert file == package.file(whole, b"{}")
    body = part(file)
    found = styled(body)
    headings = [f"first {shown}", "second", "third", "Appendix: long tables"]
    assert [text for style, text in found if style in ("Heading1", "AsideHeading")] == headings
    assert [text for style, text in found if style == "TOC1"] == headings
    assert {
        ("Title", shown * 50),
        ("Normal", f"plain {shown}"),
        ("Lead", f"lead {shown}"),
        ("Warning", f"warning {shown}"),
        ("ListBullet", shown),
        ("VerdictFails", f"FAILS: {shown}.why"),
        ("Listing", "  b = 2"),
        ("TableCaption", f"Table 1. {shown}"),
        ("TableCaption", "Table 2. Folded."),
        ("Caption", f"Figure 1. {shown}"),
    } <= set(found)
    defined = {each.get(f"{W}styleId") for each in part(file, "word/styles.xml")}
    assert {style for style, _ in found} <= defined
    targets = {each.get(f"{W}name") for each in body.iter(f"{W}bookmarkStart")}
    assert {each.get(f"{W}anchor") for each in body.iter(f"{W}hyperlink")} == targets
    head, first, *_ = body.iter(f"{W}tr")
    assert [row.find(f".//{W}tblHeader") is not None for row in (head, first)] == [True, False]
    assert [[j.get(f"{W}val") for j in cell.iter(f"{W}jc")] for cell in first[1:]] == [
        [],
        ["right"],
    ]
    properties = "".join(part(file, "docProps/core.xml").itertext())
    assert shown in properties
    assert "python-docx" not in properties


def test_a_wide_table_is_parted_and_loses_nothing():
    table = wide_table()
    body = part(word_file(table))
    first, *others = tables_of(body)
    assert others
    for other in others:
        assert [row[0] for row in other] == [row[0] for row in first]
        first = [row + more[1:] for row, more in zip(first, other, strict=True)]
    assert first == [table.columns, *table.rows]
    for grid in body.iter(f"{W}tblGrid"):
        assert sum(int(column.get(f"{W}w")) for column in grid) <= A4_LESS_MARGINS


def test_every_font_of_ours_has_fallbacks():
    file = word_file(blocks.Heading("Aside", aside=True), blocks.Listing("File.", "a = 1"))
    used = {style for style, _ in styled(part(file))} | {"Normal"}
    names = {
        font.get(f"{W}ascii")
        for style in part(file, "word/styles.xml")
        if style.get(f"{W}styleId") in used
        for font in style.iter(f"{W}rFonts")
    }
    table = [font for font in part(file, "word/fontTable.xml") if font.get(f"{W}name") in names]
    assert len(table) == len(names) == 3
    for font in table:
        assert "DejaVu" in font.find(f"{W}altName").get(f"{W}val")
        assert font.find(f"{W}family").get(f"{W}val") != "auto"


@pytest.fixture(scope="module")
def convert(tmp_path_factory):
    """By LibreOffice, if it is there with its word processor."""
    scratch = tmp_path_factory.mktemp("libreoffice")

    def run(path, kind, folder, check=True):
        profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
        given = ["--headless", "--convert-to", kind, "--outdir", folder, path]
        subprocess.run(["soffice", profile, *given], check=check, capture_output=True)

    if not os.environ.get("BAYES_LAPLACE_REQUIRE_TOOLS"):
        if not all(map(shutil.which, ["soffice", "pdftotext"])):
            pytest.skip("LibreOffice or pdftotext is missing")
        docx.Document().save(scratch / "blank.docx")  # nothing of ours is in it
        run(scratch / "blank.docx", "pdf", scratch, check=False)
        if not (scratch / "blank.pdf").exists():
            pytest.skip("LibreOffice lacks Writer")
    return run


@pytest.mark.slow
@pytest.mark.parametrize("only_font", [None, "DejaVuSans", "DejaVuSerif"])
def test_in_libreoffice_no_number_breaks_and_saving_counts_as_an_edit(
    only_font, convert, tmp_path, monkeypatch
):
    """With this machine's fonts and, where fontconfig finds them, with one wide font alone."""
    if only_font:
        (fonts := tmp_path / "fonts").mkdir()
        for name in (f"{only_font}.ttf", f"{only_font}-Bold.ttf"):
            shutil.copy(Path(matplotlib.get_data_path(), "fonts", "ttf", name), fonts)
        settings = f"<fontconfig><dir>{fonts}</dir><cachedir>{fonts}</cachedir></fontconfig>"
        (tmp_path / "fonts.conf").write_text(settings)
        monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    table = wide_table()
    (tmp_path / "report.docx").write_bytes(
        word_file(blocks.Heading("One"), blocks.Heading("Two"), table, table, blocks.Heading("End"))
    )
    convert(tmp_path / "report.docx", "pdf", tmp_path)
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "report.pdf", "-"]).decode()
    pages = [re.sub(" +", " ", page) for page in text.split("\f")[:-1]]
    assert [cell for row in table.rows for cell in row if cell not in "".join(pages)] == []
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "lab " not in page.partition("who")[0]
    assert re.search(rf"End\.+ ?{len(pages)}\n", pages[0])
    convert(tmp_path / "report.docx", "docx", tmp_path / "out")
    with pytest.warns(UserWarning, match="report-earlier-1.docx"):
        bl.table(5).write(tmp_path / "out")


def test_a_word_file_goes_with_its_run(command, tmp_path):
    path = tmp_path / "report.docx"
    assert "report.docx" in command("table", "--n", 5, "--out", tmp_path, "--docx").words
    bl.table(6).write(tmp_path, docx=True)
    assert tables_of(part(path))[0][1][0] == "6"
    assert command("report", tmp_path).status == 0
    assert list(tmp_path.glob("*.docx")) == [path]
    (tmp_path / "results.json").write_text(command("table", "--n", 7, "--json").out)
    assert command("report", tmp_path).status == 0
    assert list(tmp_path.glob("*.docx")) == []


@pytest.mark.slow
def test_an_edited_or_foreign_word_file_is_kept(command, tmp_path):
    path = tmp_path / "report.docx"
    path.write_bytes(b"mine")
    bl.table(5).write(tmp_path)
    assert path.read_bytes() == b"mine"
    with pytest.warns(UserWarning, match="report-earlier-1.docx"):
        bl.table(5).write(tmp_path, docx=True)
    word = docx.Document(path)
    word.add_paragraph("Signed.")
    word.save(path)
    signed = path.read_bytes()
    assert command("report", tmp_path).status == 0
    assert path.read_bytes() == signed
    assert "report-earlier-2.docx" in command("table", "--n", 6, "--out", tmp_path).words
    assert {each.name: each.read_bytes() for each in tmp_path.glob("*.docx")} == {
        "report-earlier-1.docx": b"mine",
        "report-earlier-2.docx": signed,
    }


COMMANDS = [
    ["table"],
    ["evaluate", EXAMPLES / "iodine-125.csv"],
    ["consensus", EXAMPLES / "iodine-125.csv"],
    ["difference", EXAMPLES / "two-series.csv", "--column", "A", "--column", "B"],
    ["propagate", EXAMPLES / "two-series.csv", "--model", "A"],
    ["validate", STORED / "study.toml"],
    ["check", EXAMPLES / "huber.py"],
    ["report", STORED / "evaluate.json"],
]


@pytest.mark.parametrize("arguments", COMMANDS, ids=lambda arguments: arguments[0])
def test_a_missing_extra_is_refused_before_any_work(arguments, command, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "docx", None)
    run = command(*arguments, "--docx", "--out", tmp_path / "out")
    assert (run.status, run.out) == (2, "")
    assert "bayes-laplace[docx]" in run.err
    assert list(tmp_path.iterdir()) == []


def test_a_word_file_needs_a_folder(command):
    assert "needs a folder" in command("table", "--docx").words
    for call in (bl.validate, bl.check):
        with pytest.raises(bl.InputError, match="needs a folder"):
            call("absent.py", docx=True)


@pytest.mark.slow
def test_a_study_is_written_for_word(command, tmp_path):
    study, path = STORED / "study.toml", tmp_path / "report.docx"
    bl.validate(study, out=tmp_path, workers=1, docx=True)
    assert styled(part(path))[0] == ("Title", "A study of format 1")
    path.unlink()
    command("validate", study, "--out", tmp_path, "--workers", 1, "--docx")
    assert any(style == "VerdictHolds" for style, _ in styled(part(path)))
