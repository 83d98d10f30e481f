"""What a command prints and writes."""

import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import cast

import typer
from rich.console import Console

from bayes_laplace import caveats
from bayes_laplace.caveats import Caveat
from bayes_laplace.cli.waiting import waiting
from bayes_laplace.files import ensure_writable
from bayes_laplace.records.as_json import to_json
from bayes_laplace.records.envelope import Warned
from bayes_laplace.records.kinds import AnyRecord
from bayes_laplace.report.document import Text
from bayes_laplace.report.folder import write_files
from bayes_laplace.report.formats.terminal import show
from bayes_laplace.report.pages.parts.common import warnings_of
from bayes_laplace.report.stored import enveloped
from bayes_laplace.report.writing import DOCX, check_docx, document_of, report_files


def tell(message: str) -> None:
    show([Text(message)], Console(stderr=True))


def warn(context: typer.Context, warning: str, *, kind: str = "overridden-option") -> None:
    """Of the command line itself: said at once, and kept for the record."""
    context.meta.setdefault("caveats", []).append(Caveat(kind, warning))
    show(warnings_of({"warnings": [warning]}), Console(stderr=True))


@contextmanager
def working(out: Path | None, docx: bool = False) -> Iterator[Callable[[str], None]]:
    """Finds first what would stop the report, and keeps users' prints off standard output."""
    check_docx(docx, out)
    if out:
        ensure_writable(out)
    with waiting("Working…") as rename, redirect_stdout(sys.stderr):
        yield rename


def save(
    files: dict[str, bytes], out: Path, keep_results: bool = True, in_place: bool = False
) -> None:
    for notice in write_files(files, out, keep_results, in_place):
        tell(notice)
    tell(f"Report: {out / 'report.html'}")
    if DOCX in files:
        tell(f"For Word: {out / DOCX}")


def _add_warnings(record: Warned, found: list[Caveat]) -> None:
    record["warnings"].extend(caveats.texts(found))
    if "warning_records" in record:
        record["warning_records"].extend(caveats.records(found))


def deliver(
    context: typer.Context,
    record: AnyRecord,
    as_json: bool,
    out: Path | None,
    docx: bool,
    *,
    quiet: bool = False,
    attachments: dict[str, bytes] | None = None,
) -> None:
    """Writes the report into `out`, with any `attachments`, and prints JSON or the brief result.

    `quiet` leaves the brief result out, for a command that prints something else.
    """
    unsaid = warnings_of(record)
    record = enveloped(record, shlex.join(["bayes-laplace", *context.obj]))
    _add_warnings(cast(Warned, record), context.meta.get("caveats", []))
    if out:
        with waiting("Drawing the report…"):
            files = report_files(record, docx)
        save(files | (attachments or {}), out)
    if as_json:
        sys.stdout.write(to_json(record))
    elif not quiet:
        show(document_of(record).brief)
    show(unsaid, Console(stderr=True))
