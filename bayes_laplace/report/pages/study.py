"""The report on a study."""

from collections import Counter

from bayes_laplace.notation import per_cent
from bayes_laplace.records.study import StudyRecord, VerdictRecord
from bayes_laplace.report.document import (
    Block,
    Document,
    Heading,
    Items,
    Listing,
    Text,
    Verdict,
    grouped,
)
from bayes_laplace.report.pages import common, study_tables
from bayes_laplace.report.pages.paper import add_audit
from bayes_laplace.report.pages.study_views import add_check, span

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
        f"{method} ({check}): {span(counts)} trials or data sets."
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
        add_check(document, record, check, rows)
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
