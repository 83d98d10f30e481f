"""The audit of the paper, as part of a study's report."""

from collections import Counter
from functools import partial

from bayes_laplace.notation import MISSING, fixed, significant
from bayes_laplace.records.study import PaperRecord, PrintedCell
from bayes_laplace.report.document import (
    Document,
    Figure,
    Heading,
    Items,
    Table,
    Text,
    Verdict,
    grouped,
)
from bayes_laplace.report.plots import paper as plots
from bayes_laplace.report.plots.study import deltas, quantity_title

_CLASSES = ("within rounding", "within Monte Carlo error", "discrepant")
_SOURCE = (
    "The printed values are from M. Dorozhovets, Metrology and Measurement Systems (2024), "
    "doi:10.24425/mms.2024.152049, by way of a scan, which may itself be the source of a "
    "discrepancy. A simulated cell is allowed the error that 100,000 trials have by theory, at a "
    "false alarm rate of 1 % for all such cells together."
)


def _cells(caption: str, cells: list[PrintedCell], folded: bool) -> Table:
    def line(cell: PrintedCell) -> list[str]:
        argument = "".join(
            f"{k} = {x:g}" for k, x in (("p", cell["p"]), ("z", cell["z"])) if x is not None
        )
        decimals = len(cell["printed"].partition(".")[2]) + 2
        figures = [cell["printed"], fixed(cell["recomputed"], decimals)]
        error = significant(cell["paper_error"], 2) if cell["paper_error"] else MISSING
        last = [error, cell["status"]] if folded else [cell["remark"]]
        return [str(cell["table"]), str(cell["n"]), argument, cell["column"], *figures, *last]

    columns = ["table", "n", "at", "column", "printed", "recomputed"]
    columns += ["its se", "class"] if folded else ["remark"]
    return Table(
        caption, columns, list(map(line, cells)), "rrllrrrl" if folded else "rrllrrl", folded
    )


def _figures(paper: PaperRecord) -> list[Figure]:
    simulated = paper["against_simulation"]
    limits = [row for row in paper["rows"] if row["reference"]]
    gains = [row for row in paper["rows"] if not row["reference"]]
    against = "δ is against the paper's Monte Carlo (±2 standard errors) and the exact value."
    return [
        Figure(
            "paper-limits",
            "Where the n−2 approximation stops holding: δ against exact.",
            partial(deltas, rows=limits),
        ),
        Figure(
            "paper-figure-1",
            "The paper's Figure 1: the density of τ and its n−2 approximation.",
            partial(plots.densities, paper=paper),
        ),
        Figure(
            "paper-figure-3",
            f"The paper's Figure 3: the modified standard uncertainty. {against}",
            partial(plots.against_simulation, rows=[row for row in simulated if row["p"] is None]),
        ),
        Figure(
            "paper-figure-4",
            f"The paper's Figure 4: coverage factors. {against}",
            partial(plots.against_simulation, rows=[row for row in simulated if row["p"]]),
        ),
        Figure(
            "paper-figure-5",
            "The paper's Figure 5: the median's gain over the mean (±2 standard errors).",
            partial(plots.gain, rows=gains),
        ),
    ]


def add_audit(document: Document, paper: PaperRecord) -> None:
    cells = paper["cells"]
    tally = Counter(cell["status"] for cell in cells)
    summary = Text(
        f"Of {len(cells)} printed cells in the paper's Tables 1 to 5, {tally[_CLASSES[0]]} agree "
        f"within rounding, {tally[_CLASSES[1]]} within its own Monte Carlo error, and "
        f"{tally[_CLASSES[2]]} are discrepant."
    )
    beyond = [
        f"{quantity_title('U' if limit['p'] else 'u', limit['p'])}: n = {limit['sizes']}"
        for limit in paper["beyond_one_per_cent"]
        if limit["sizes"]
    ]
    worst = max(paper["against_simulation"], key=lambda point: abs(point["printed_delta"]))
    document.brief.append(summary)
    document.verdict += [
        Heading("The paper, audited"),
        summary,
        Text("The findings below are about the paper. They are not claims of this study."),
        *(Verdict(f["verdict"], f["claim"], f["detail"]) for f in paper["findings"]),
        Text("From n = 4 to 70, the n−2 approximation is more than 1 % from exact only for:"),
        Items(beyond),
        Text(
            "Against the paper's own printed Monte Carlo values, which the abstract cites, the "
            f"largest δ of u or k is {worst['printed_delta']:+.2f} % (n = {worst['n']}), where "
            f"that simulation's standard error is {worst['printed_delta_error']:.2f} %."
        ),
    ]
    document.figures += _figures(paper)
    by_table = grouped(cells, "table")
    counts = [
        [f"Table {number}", *(str(sum(c["status"] == name for c in part)) for name in _CLASSES)]
        for number, part in by_table.items()
    ]
    discrepant = [cell for cell in cells if cell["status"] == _CLASSES[2]]
    document.tables += [
        Table("The paper's printed cells, by class.", ["table", *_CLASSES], counts, "lr"),
        _cells("The discrepant cells.", discrepant, folded=False),
        *(
            _cells(f"The paper's Table {n} beside recomputed values.", part, True)
            for n, part in by_table.items()
        ),
    ]
    document.background += [Heading("The paper"), Text(_SOURCE)]
    document.tidy["paper"] = cells
