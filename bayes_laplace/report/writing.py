"""From a record of results to every file of a report."""

from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from bayes_laplace.errors import InputError
from bayes_laplace.records.as_json import to_json
from bayes_laplace.records.kinds import AnyRecord
from bayes_laplace.report.document import Document
from bayes_laplace.report.pages.coefficients import coefficients
from bayes_laplace.report.pages.consensus.comparison import consensus
from bayes_laplace.report.pages.evaluation.difference import difference
from bayes_laplace.report.pages.evaluation.one_series import evaluation
from bayes_laplace.report.pages.groups import consensus_groups, evaluation_groups
from bayes_laplace.report.pages.line import line
from bayes_laplace.report.pages.propagation.one_formula import propagation
from bayes_laplace.report.pages.propagation.several_formulas import formulas
from bayes_laplace.report.pages.study.whole import study

RESULTS = "results.json"
DOCX = "report.docx"
# Each page takes the record of its own kind.
PAGES: dict[str, Callable[[Any], Document]] = {
    "evaluate": evaluation,
    "groups": evaluation_groups,
    "difference": difference,
    "line": line,
    "table": coefficients,
    "consensus": consensus,
    "consensus-groups": consensus_groups,
    "propagate": propagation,
    "formulas": formulas,
    "validate": study,
}


def document_of(record: AnyRecord) -> Document:
    return PAGES[record["kind"]](record)


def check_docx(wanted: bool, folder: str | Path | None) -> None:
    """To be called before anything is computed."""
    if wanted and folder is None:
        raise InputError("A Word report needs a folder: give --out too, or out= in Python.")
    if wanted and find_spec("docx") is None:
        raise InputError('A Word report needs python-docx: pip install "bayes-laplace[docx]".')


def report_files(record: AnyRecord, docx: bool = False) -> dict[str, bytes]:
    from bayes_laplace.report.formats import html, latex, markdown, tidy
    from bayes_laplace.report.plots.style import render

    document = document_of(record)
    drawn = {figure.name: render(figure) for figure in document.figures}
    texts = {
        RESULTS: to_json(record),
        "report.html": html.page(document, {name: files["svg"] for name, files in drawn.items()}),
        "report.md": markdown.page(document),
        "tables.tex": latex.page(document),
        **{f"{name}.csv": tidy.table(rows) for name, rows in document.tidy.items() if rows},
    }
    images = {
        f"figures/{name}.{kind}": b for name, files in drawn.items() for kind, b in files.items()
    }
    whole = {name: text.encode(errors="replace") for name, text in texts.items()} | images
    if docx:
        from bayes_laplace.report.formats.word import package

        whole[DOCX] = package.file(document, whole[RESULTS])
    return whole


def file_names(record: AnyRecord) -> set[str]:
    """Those of `report_files`, without drawing anything. A Word file is known by its stamp."""
    document = document_of(record)
    return {
        *(RESULTS, "report.html", "report.md", "tables.tex"),
        *([str(name)] if (name := record.get("replications")) else []),
        *(f"{name}.csv" for name, rows in document.tidy.items() if rows),
        *(f"figures/{each.name}.{kind}" for each in document.figures for kind in ("svg", "pdf")),
    }
