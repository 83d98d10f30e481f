"""From a record of results to every file of a report."""

from collections.abc import Callable
from pathlib import Path

from bayes_laplace.arrays import Record
from bayes_laplace.files import ensure_writable, to_json, write_together
from bayes_laplace.report.document import Document
from bayes_laplace.report.pages.coefficients import coefficients
from bayes_laplace.report.pages.consensus import consensus
from bayes_laplace.report.pages.consensus_groups import consensus_groups
from bayes_laplace.report.pages.evaluation import evaluation, groups
from bayes_laplace.report.pages.formulas import formulas
from bayes_laplace.report.pages.propagation import propagation
from bayes_laplace.report.pages.study import study

PAGES: dict[str, Callable[[Record], Document]] = {
    "evaluate": evaluation,
    "groups": groups,
    "table": coefficients,
    "consensus": consensus,
    "consensus-groups": consensus_groups,
    "propagate": propagation,
    "formulas": formulas,
    "validate": study,
}


def document_of(record: Record) -> Document:
    return PAGES[record["kind"]](record)


def report_files(record: Record) -> dict[str, bytes]:
    from bayes_laplace.report.formats import html, latex, markdown, tidy
    from bayes_laplace.report.plots.style import render

    document = document_of(record)
    drawn = {figure.name: render(figure) for figure in document.figures}
    texts = {
        "results.json": to_json(record),
        "report.html": html.page(document, {name: files["svg"] for name, files in drawn.items()}),
        "report.md": markdown.page(document),
        "tables.tex": latex.page(document),
        **{f"{name}.csv": tidy.table(rows) for name, rows in document.tidy.items() if rows},
    }
    images = {
        f"figures/{name}.{kind}": b for name, files in drawn.items() for kind, b in files.items()
    }
    return {name: text.encode(errors="replace") for name, text in texts.items()} | images


def write_files(files: dict[str, bytes], folder: Path) -> None:
    ensure_writable(folder)
    write_together({folder / name: content for name, content in files.items()})
