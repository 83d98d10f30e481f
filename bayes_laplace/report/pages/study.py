"""The report on a study."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from bayes_laplace.notation import per_cent
from bayes_laplace.records.study import RowRecord, StudyRecord, VerdictRecord
from bayes_laplace.report.document import (
    Block,
    Document,
    Figure,
    Heading,
    Items,
    Listing,
    Text,
    Verdict,
    grouped,
    slug,
)
from bayes_laplace.report.pages import common, study_tables
from bayes_laplace.report.pages.paper import add_audit
from bayes_laplace.report.plots import study as plots
from bayes_laplace.report.plots.performance import Chart, family_of, looks_of

if TYPE_CHECKING:
    from bayes_laplace.harness.checks.protocol import Quantity
    from bayes_laplace.harness.checks.views import Curves

_BRIEF_LINES = 4  # of a table that the terminal shows too
_BARS = "Bars are ±2 Monte Carlo standard errors, where one exists."
_BASES = {
    "per n": "Per n: both methods give u and U as s times a coefficient that depends on n alone.",
    "pooled": (
        "Pooled: the posterior of (μ − m)/s is averaged over simulated Laplace data sets, which "
        "under the prior 1/σ gives the distribution of τ. For a sampled posterior, the closed form "
        "on the same data sets is a control variate whose mean is simulated separately."
    ),
    "same data sets": (
        "Same data sets: both methods are run on the same simulated Laplace data sets, and their "
        "mean u/s and U/s are compared. Shifts, and JCGM 101, take the mean size of the miss on "
        "one data set, less the noise of a method that samples."
    ),
}


def _headline(verdicts: list[VerdictRecord]) -> Text:
    tally, count = Counter(verdict["verdict"] for verdict in verdicts), len(verdicts)
    if not verdicts:
        return Text("The study makes no claims: its figures are in the report.", "lead")
    if tally["holds"] == count:
        return Text("The claim holds." if count == 1 else f"All {count} claims hold.", "lead")
    parts = (f"{verdict}: {tally[verdict]}" for verdict in ("holds", "fails", "inconclusive"))
    return Text(f"Not every claim holds ({', '.join(parts)}).", "lead")


def _verdict(found: VerdictRecord) -> Verdict:
    """A claim may be worded for every n, and is judged only where the study ran."""
    sizes = f" [run at n = {found['sizes']}]" if found["sizes"] else ""
    return Verdict(found["verdict"], found["claim"] + sizes, found["detail"])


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


def _span(counts: Collection[int]) -> str:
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
        caption = f"{title} From {_span(grouped(part, 'trials'))} data sets. {_BARS}{hollow}"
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


def _add_check(document: Document, record: StudyRecord, name: str, rows: list[RowRecord]) -> None:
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


def _background(record: StudyRecord) -> list[Block]:
    rows = record["rows"]
    rules = [
        "δ = (method/reference − 1)·100 %. Unless a population says otherwise, readings are "
        "independent, with median 0 and scale 1.",
        "Each simulated figure in a claim gets an interval. A claim holds if all of its intervals "
        "lie within its bounds, fails if one lies wholly outside them, and is otherwise "
        "inconclusive. The intervals are so wide that the chance of any wrong verdict in the "
        f"study is at most {per_cent(record['false_alarm_rate'])}.",
        *(text for basis, text in _BASES.items() if any(row["basis"] == basis for row in rows)),
    ]
    if record.get("budget"):
        rules.append(
            "A cell that left a claim open was run again, larger and on fresh data sets, for up to "
            f"{record['budget']:g} times its first size in all. The chance of a wrong verdict "
            "covers all those looks, and the figures are from the last."
        )
    efforts = [
        f"{method} ({check}): {_span(counts)} trials or data sets."
        for (method, check), part in grouped(rows, "method", "check").items()
        if (counts := {row["trials"] for row in part} - {0})
    ]
    efforts += [
        f"{name}: {', '.join(f'{key} = {value}' for key, value in found['settings'].items())}."
        for name, found in record["definitions"].items()
        if found["settings"].keys() - {"trials"}
    ]
    efforts += dict.fromkeys(f"{row['method']}: {row['note']}" for row in rows if row["note"])
    blocks = common.methods_of(record) if record["methods"] else []
    blocks += [Heading("Assumptions and rules"), Items(rules)]
    if efforts:
        blocks += [Heading("Settings and notes"), Items(efforts)]
    if sampled := [row for row in rows if "diagnostics" in row["details"]]:
        blocks.append(study_tables.diagnostics(sampled))
    return blocks


def study(record: StudyRecord) -> Document:
    verdicts = list(map(_verdict, record["verdicts"]))
    headline, remarks = _headline(record["verdicts"]), list(map(Text, record.get("remarks", ())))
    document = Document(
        record["title"],
        [headline, *verdicts, *remarks, *common.warnings_of(record)],
        background=_background(record),
        brief=[Heading(record["title"]), *verdicts, *remarks],
        tidy={
            "results": [{k: v for k, v in row.items() if k != "details"} for row in record["rows"]]
        },
    )
    figures = [row for row in record["rows"] if row["quantity"] != "error"]
    for check, rows in grouped(figures, "check").items():
        _add_check(document, record, check, rows)
    if record["paper"]:
        add_audit(document, record["paper"])
    document.brief.append(headline)
    codes = {name: found["code"] for name, found in record["definitions"].items()}
    with_code = record.copy()
    with_code["plugins"] = {name: code for name, code in codes.items() if isinstance(code, dict)}
    with_code["plugins"] |= record.get("plugins", {})
    document.background += common.provenance_of(with_code)
    if "text" in record["input"]:
        document.background.append(Listing("The study file.", record["input"]["text"]))
    return document
