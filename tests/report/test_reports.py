import csv
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

import bayes_laplace as bl

from helpers import EXAMPLES, IODINE, laplace_sample, strict_json

AWKWARD = [
    "<script>alert(1)</script>",
    "$x^$ 50% & #_{~}",
    "=1+1",
    r"[bold]\input{x}",
    "*a|b* [c](d)",
    "Ünï 計量 \x1b[2J",
    "x;@SUM(A1)",
]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """A report of every kind."""
    values = 10 + laplace_sample(7)
    study = bl.Study(
        title=" ".join(AWKWARD),
        sizes=[3, 9],
        trials=2000,
        data_sets=50,
        agreement={"methods": ["n-2", "monte-carlo", "posterior", "muller"]},
        coverage={"methods": ["exact", "order-statistic"]},
        calibration={"methods": "posterior"},
        consensus={"name": AWKWARD[1], "methods": "median"},
        claims=["n-2 is within 1 % of exact for n ≥ 9"],
    )
    results = {
        "evaluate": bl.compare(IODINE, ["exact", "n-2", "posterior", "monte-carlo"], rng=0),
        "consensus": bl.reference_values(
            values, [1] * 7, ["median", "mean"], labels=AWKWARD, tolerance="2%"
        ),
        "propagate": bl.propagate({"x": values, "y_1": values**2}, "x / y_1"),
        "validate": bl.validate(study, workers=1),
    }
    root = tmp_path_factory.mktemp("reports")
    for kind, result in results.items():
        result.write(root / kind)
    return {kind: root / kind for kind in results}


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.mark.slow
def test_the_results_file_alone_draws_everything_again(folders, command, tmp_path, monkeypatch):
    monkeypatch.delattr("bayes_laplace.distributions.exact.pivot.pivot_upper_tail")
    for kind, folder in folders.items():
        assert command("report", folder / "results.json", "--out", tmp_path / kind).status == 0
        assert contents(tmp_path / kind) == contents(folder)


@pytest.mark.slow
def test_the_verdict_comes_first_then_figures_tables_and_provenance(folders):
    page = (folders["evaluate"] / "report.html").read_text("utf-8")
    landmarks = "59.385(83)", "<figure>", "<table>", "Assumptions</h2>", "SHA-256"
    places = [page.index(text) for text in landmarks]
    assert places == sorted(places)


@pytest.mark.slow
def test_csv_and_json_are_unrounded(folders):
    with (folders["evaluate"] / "results.csv").open(encoding="utf-8") as file:
        first = next(csv.DictReader(file))
    record = strict_json((folders["evaluate"] / "results.json").read_text())
    exact = bl.evaluate(IODINE).standard_uncertainty
    assert (
        float(first["standard_uncertainty"])
        == record["results"][0]["standard_uncertainty"]
        == exact
    )


@pytest.mark.slow
def test_users_text_stays_text(folders):
    folder, shown = folders["consensus"], AWKWARD[:5]
    assert "<script" not in (folder / "report.html").read_text("utf-8")
    tokens = MarkdownIt().enable("table").parse((folder / "report.md").read_text("utf-8"))
    cells = [token.children for token in tokens if token.type == "inline"]
    assert set(shown) <= {
        parts[0].content for parts in cells if len(parts) == 1 and parts[0].type == "text"
    }
    drawn = set(ElementTree.parse(folder / "figures" / "laboratories.svg").getroot().itertext())
    assert set(shown[1:]) <= drawn
    table = (folder / "equivalence.csv").read_text("utf-8")
    assert "'=1+1" in table
    assert not re.search(r'[,;\n]"?[=@+]', table)
    text = repr(bl.reference_values(laplace_sample(7), labels=AWKWARD))
    assert all(label in text for label in shown)
    assert "\x1b" not in text


def needs(program, *names):
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None and not os.environ.get("BAYES_LAPLACE_REQUIRE_TOOLS"):
        pytest.skip(f"{program} is not installed")
    assert found
    return found


@pytest.mark.slow
def test_the_latex_tables_compile(folders, tmp_path):
    pdflatex = needs("pdflatex", "pdflatex")
    if not os.environ.get("BAYES_LAPLACE_REQUIRE_TOOLS"):
        for style in ("lmodern.sty", "booktabs.sty", "longtable.sty", "geometry.sty"):
            search = [needs("kpsewhich", "kpsewhich"), style]
            if subprocess.run(search, capture_output=True).returncode:
                pytest.skip(f"LaTeX lacks {style}")
    for folder in folders.values():
        arguments = [pdflatex, "-halt-on-error", "-interaction=nonstopmode", folder / "tables.tex"]
        run = subprocess.run(arguments, cwd=tmp_path, capture_output=True, errors="replace")
        assert run.returncode == 0, run.stdout[-1500:]


@pytest.mark.slow
def test_a_browser_draws_the_figures_without_errors_or_outside_requests(folders):
    chromium = needs("Chromium", "chromium", "chromium-browser", "google-chrome")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        events = []
        page.on("request", lambda request: events.append(request.url))
        for name in ("console", "pageerror", "dialog"):
            page.on(name, lambda event: events.append(str(event)))
        for folder in folders.values():
            events.clear()
            page.goto(address := (folder / "report.html").as_uri())
            widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
            assert len(widths) == len(list(folder.glob("figures/*.svg"))) > 0
            assert min(widths) > 300
            assert [event for event in events if not event.startswith("data:")] == [address]
            page.set_viewport_size({"width": 360, "height": 700})
            assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_failed_write_leaves_the_earlier_report_whole(tmp_path, monkeypatch):
    bl.table(5).write(tmp_path)
    before, write = contents(tmp_path), type(tmp_path).write_bytes

    def disk_fills(path, data):
        if "tables.tex" in path.name:
            raise OSError(28, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(type(tmp_path), "write_bytes", disk_fills)
    with pytest.raises(bl.InputError, match="No space"):
        bl.table(6).write(tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("arguments", [["validate"], ["evaluate", EXAMPLES / "iodine-125.csv"]])
def test_an_unwritable_folder_is_found_before_the_work(command, file, monkeypatch, arguments):
    monkeypatch.delattr("bayes_laplace.distributions.exact.pivot.pivot_upper_tail")
    run = command(*arguments, "--out", file("in the way") / "out")
    assert (run.status, "Cannot write to the folder" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"schema": 1, "kind": "eval', "not valid JSON"),
        ("[1]", "not a results file"),
        ('{"schema": 2}', "upgrade"),
        ('{"schema": 1, "kind": "evaluate"}', "damaged"),
    ],
)
def test_a_bad_results_file(command, file, text, cause):
    run = command("report", file(text, "results.json"))
    assert (run.status, cause in run.err) == (2, True)
