"""The report on a formula of several columns."""

from functools import partial
from itertools import combinations_with_replacement

from bayes_laplace.arrays import Record
from bayes_laplace.notation import fixed, significant, with_uncertainty
from bayes_laplace.report.document import Block, Document, Figure, Table
from bayes_laplace.report.pages import common
from bayes_laplace.report.plots import comparison as plots

_ASSUMPTIONS = (
    "The rows are independent, and the formula is nearly linear over the uncertainties of the "
    "medians or means. The formula at the medians and the median of the formula estimate the "
    "same quantity only for errors that are small and symmetric."
)


def _budget(result: Record) -> Table:
    budget = result["details"]["budget"]
    keys = (
        "names",
        "values",
        "standard_uncertainties",
        "sensitivities",
        "contributions",
        "variance_terms",
    )
    rows = [
        [
            name,
            with_uncertainty(value, standard) if standard else f"{value:.10g}",
            *map(significant, (standard, *figures)),
        ]
        for name, value, standard, *figures in zip(*(budget[key] for key in keys), strict=True)
    ]
    totals = {"covariances": budget["covariance_term"], "total": budget["variance"]}
    rows += [[name, "", "", "", "", significant(total)] for name, total in totals.items()]
    caption = f"Budget by {result['method']}s{', REPAIRED' * budget['repaired']}."
    columns = ["input", result["method"], "u", "sensitivity c", "c·u", "variance"]
    return Table(caption, columns, rows, "lr")


def _pairs(record: Record) -> list[Record]:
    medians, means = record["medians"], record["means"]
    return [
        {
            "first": medians["names"][i],
            "second": medians["names"][j],
            "mac": medians["mac"][i][j],
            "covariance_of_medians": medians["covariance"][i][j],
            "correlation_of_medians": medians["correlation"][i][j],
            "covariance_of_means": means["covariance"][i][j],
            "correlation_of_means": means["correlation"][i][j],
        }
        for i, j in combinations_with_replacement(range(len(means["names"])), 2)
    ]


def _covariances(record: Record) -> Table:
    rows = [
        [
            first,
            second,
            significant(mac),
            significant(cov),
            fixed(r, 2),
            significant(of_means),
            fixed(rho, 2),
        ]
        for first, second, mac, cov, r, of_means, rho in (pair.values() for pair in _pairs(record))
    ]
    weighted = f", weighted for {', '.join(record['weighted'])}" if record["weighted"] else ""
    caption = (
        f"Covariance and correlation matrices as observed, with C = {record['constant']:.4g}"
        f"{weighted}. On the diagonal, MAC is MAD²."
    )
    columns = ["x", "y", "MAC", "cov medians", "r medians", "cov means", "r means"]
    return Table(caption, columns, rows, "llr")


def what_was_read(columns: Record) -> list[Block]:
    named = ", ".join(
        (common.column_name(column) or name) + (f" ({column['unit']})" if column["unit"] else "")
        for name, column in columns.items()
    )
    notes = list(dict.fromkeys(note for column in columns.values() for note in column["notes"]))
    if any(column["unit"] for column in columns.values()):
        notes.append("Units are not converted.")
    return common.what_was_read({**next(iter(columns.values())), "notes": notes}, named, "rows")


def propagation(record: Record) -> Document:
    columns = record["columns"]
    read = what_was_read(columns)
    answered = any(result["value"] is not None for result in record["results"])
    stated = common.stated_result(record, record["model"], None)
    budgeted = [result for result in record["results"] if "budget" in result["details"]]
    tables = [
        *([common.results_table(record, None, deltas=False)] if answered else []),
        *map(_budget, budgeted),
        _covariances(record),
    ]
    figures = common.intervals_figure(record) if answered else []
    if len(columns) > 1 and "curves" in record:
        figures.append(
            Figure("columns", "The columns in pairs.", partial(plots.columns, record=record))
        )
    remarks = common.notes_of(record)
    keys = {"input": "names", "value": "values", "standard_uncertainty": "standard_uncertainties"}
    keys |= {"sensitivity": "sensitivities", "contribution": "contributions"}
    return Document(
        f"Propagation of uncertainty: {record['model'][:80]}",
        [stated, *read, *common.warnings_of(record), *remarks],
        figures,
        tables,
        common.background_of(record, [], _ASSUMPTIONS),
        [*read, *tables, *remarks, stated],
        {
            "results": common.tidy_results(record),
            "covariances": _pairs(record),
            "budget": [
                {
                    "method": result["method"],
                    **{k: result["details"]["budget"][v][i] for k, v in keys.items()},
                }
                for result in budgeted
                for i in range(len(columns))
            ],
        },
    )
