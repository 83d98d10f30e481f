"""The tables and figures of one check, from the views that it declares."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from bayes_laplace.notation import per_cent
from bayes_laplace.records.study import RowRecord, StudyRecord
from bayes_laplace.report.document import (
    Document,
    Figure,
    grouped,
    slug,
)
from bayes_laplace.report.pages import study_tables
from bayes_laplace.report.plots import study as plots
from bayes_laplace.report.plots.performance import Chart, family_of, looks_of

if TYPE_CHECKING:
    from bayes_laplace.harness.checks.protocol import Quantity
    from bayes_laplace.harness.checks.views import Curves

_BRIEF_LINES = 4  # of a table that the terminal shows too
_BARS = "Bars are ±2 Monte Carlo standard errors, where one exists."


def _add_figure(document: Document, name: str, caption: str, draw: Callable[[Any], None]) -> None:
    taken = any(figure.name == name for figure in document.figures)
    document.figures.append(
        Figure(f"{name}-{len(document.figures)}" if taken else name, caption, draw)
    )


def _add_agreement(document: Document, rows: list[RowRecord]) -> None:
    if (summary := study_tables.agreement_summary(rows)).rows:
        document.tables.append(summary)
    for key, pair in grouped(rows, "method", "reference", "population").items():
        method, reference = key[0], key[1] + f" on {key[2]}" * bool(key[2])
        document.tables.append(study_tables.agreement_in_full(method, reference, pair))
        shown = [row for row in pair if row["quantity"] in ("u", "U") and row["delta"] is not None]
        if method != reference and shown:
            bars = f" {_BARS}" if any(row["delta_error"] for row in shown) else ""
            caption = f"δ of {method} against {reference} ({pair[0]['basis']}).{bars}"
            _add_figure(
                document,
                slug("delta", method, reference),
                caption,
                partial(plots.deltas, rows=shown),
            )


def _add_calibration(document: Document, rows: list[RowRecord]) -> None:
    document.tables.append(study_tables.calibration(rows))
    for (method, truth), part in grouped(rows, "method", "population").items():
        caption = f"Calibration of {method}; truth: {truth}. If calibrated, it stays in the band."
        _add_figure(document, slug("calibration", method), caption, partial(plots.ranks, rows=part))


def span(counts: Collection[int]) -> str:
    return " to ".join(dict.fromkeys(f"{count:,}" for count in (min(counts), max(counts))))


def _titled(
    caption: str, check: str, rows: list[RowRecord]
) -> Iterator[tuple[str, str, list[RowRecord]]]:
    """A caption, the end of a file's name and the rows, for each reference and p."""
    for (reference, p), part in grouped(rows, "reference", "p").items():
        title = caption.format(p=p and per_cent(p), reference=reference)
        yield f"{title} ({check}).", slug(reference or "", p or ""), part


def _add_curves(
    document: Document,
    record: StudyRecord,
    check: str,
    view: "Curves",
    scale: float,
    rows: list[RowRecord],
) -> None:
    grids = record.get("grids", {})
    looks = looks_of(grouped(record["rows"], "method"), grids)
    shown = [row for row in rows if row["value"] is not None]
    for title, ending, part in _titled(view.caption, check, shown):
        hollow = " Hollow points have tails too heavy for one." * any(
            map(plots.is_unreliable, part)
        )
        caption = f"{title} From {span(grouped(part, 'trials'))} data sets. {_BARS}{hollow}"
        name = slug(*dict.fromkeys([check, view.quantity]), ending)
        _add_figure(document, name, caption, Chart(part, view.axis, scale, looks).against_size)
        families: dict[str, list[RowRecord]] = {}
        for row in (row for row in part if row["method"] in grids):
            families.setdefault(family_of(row["method"], grids), []).append(row)
        for family, own in families.items():
            for key in grids[own[0]["method"]]:
                if len({str(grids[row["method"]][key]) for row in own}) > 1:
                    chart = Chart(own, view.axis, scale, looks)
                    draw = partial(chart.against_grid, key=key, grids=grids)
                    _add_figure(
                        document,
                        slug(name, family, key),
                        f"{family} against {key}: {caption}",
                        draw,
                    )


def _add_summary(
    document: Document, title: str, quantity: "Quantity", rows: list[RowRecord]
) -> None:
    if not any(row["value"] is not None for row in rows):
        return
    document.tables.append(study_tables.summary(title, quantity, rows))
    # The terminal shows a small table too, at the sizes that all of its lines have.
    lines = grouped(rows, "population", "method")
    sizes = [n for n, same in grouped(rows, "n").items() if len(same) == len(lines)]
    if 1 < len(lines) <= _BRIEF_LINES and 0 < len(sizes) <= _BRIEF_LINES:
        shared = [row for row in rows if row["n"] in sizes]
        document.brief.append(study_tables.summary(title, quantity, shared))


def add_check(document: Document, record: StudyRecord, name: str, rows: list[RowRecord]) -> None:
    # Imported here, since the commands that run no study should not wait for the harness.
    from bayes_laplace.harness.checks import views
    from bayes_laplace.harness.checks.registry import CHECKS

    check, by_quantity = CHECKS[name], grouped(rows, "quantity")
    for view in check.views:
        match view:
            case views.Deltas():
                _add_agreement(document, rows)
            case views.Ranks():
                _add_calibration(document, rows)
            case views.Curves(quantity):
                scale = 100 if check.quantities[quantity].share else 1
                _add_curves(document, record, name, view, scale, by_quantity.get(quantity, []))
            case views.Summary(quantity, caption):
                for title, _, part in _titled(caption, name, by_quantity.get(quantity, [])):
                    _add_summary(document, title, check.quantities[quantity], part)
            case views.InFull(caption, folded):
                for population, part in grouped(rows, "population").items():
                    title = f"{caption.format(population=population)} ({name})."
                    document.tables.append(
                        study_tables.in_full(title, check.quantities, part, folded)
                    )
