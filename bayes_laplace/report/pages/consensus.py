"""The report on a laboratory comparison."""

from functools import partial

from bayes_laplace.arrays import Record
from bayes_laplace.notation import MISSING, ON_AXIS, ROOMY, Scale, fixed, per_cent, reduced
from bayes_laplace.report.document import Block, Document, Figure, Table, Text
from bayes_laplace.report.pages import common
from bayes_laplace.report.plots import comparison as plots

_ANSWERS = {True: "yes", False: "NO", None: MISSING}
ASSUMPTIONS = (
    "The laboratories' results are independent. u(d) allows for an included laboratory's "
    "correlation with the reference value. Under dersimonian-laird and hierarchical-laplace it "
    "includes the between-laboratory variance τ²; where no uncertainties are stated, the scatter "
    "of the results stands in for them. Bilateral figures use the stated uncertainties alone."
)


def _scale(record: Record, stated: Record, room: int) -> Scale:
    """Set by what the laboratories wrote; a U(d) may be as small as zero."""
    values = [lab["value_less_offset"] for lab in record["laboratories"]]
    own = [lab["standard_uncertainty"] for lab in record["laboratories"]]
    typical = stated["standard_uncertainty"] or (max(values) - min(values)) / 10
    finest = min(filter(None, own), default=typical)
    centre, offset = reduced(stated)["value"], common.offset_of(record)
    return Scale.around(centre, finest, offset, 2, values, room).keeping(values)


def _unilateral(record: Record, stated: Record, scale: Scale) -> Table:
    banded = record["tolerance"] is not None
    rows = [
        [
            lab["laboratory"],
            scale.value(lab["value_less_offset"], lab["standard_uncertainty"]),
            scale.size(lab["standard_uncertainty"]),
            "in" if lab["included"] else "out",
            scale.difference(degree["difference"], degree["expanded_uncertainty"]),
            scale.size(degree["expanded_uncertainty"]),
            _ANSWERS[degree["consistent"]],
            *([_ANSWERS[degree["within_tolerance"]]] if banded else []),
        ]
        for lab, degree in zip(
            record["laboratories"], stated["degrees_of_equivalence"], strict=True
        )
    ]
    each = (fixed(degree["coverage_factor"], 2) for degree in stated["degrees_of_equivalence"])
    factors = " or ".join(dict.fromkeys(each))
    caption = (
        f"{scale.label('Results', record['input']['unit'])} and degrees of equivalence "
        f"d = result − {stated['method']}, with U(d) at "
        f"k = {factors}."
    )
    caption += f" The tolerance is ±{scale.size(record['tolerance'])}." if banded else ""
    columns = [
        "laboratory",
        "value",
        "u",
        "used",
        "d",
        "U(d)",
        "|d| ≤ U(d)",
        *["in tolerance"] * banded,
    ]
    return Table(caption, columns, rows, "lr")


def _bilateral(record: Record, scale: Scale) -> Table:
    rows = [
        [
            pair["laboratory"],
            pair["other"],
            scale.difference(pair["difference"], pair["expanded_uncertainty"]),
            scale.size(pair["expanded_uncertainty"]),
            _ANSWERS[pair["consistent"]],
        ]
        for pair in record["bilateral"]
    ]
    caption = f"{scale.label('Bilateral degrees of equivalence', record['input']['unit'], False)}."
    return Table(
        caption, ["laboratory", "other", "d", "U(d)", "|d| ≤ U(d)"], rows, "llr", folded=True
    )


def _judgement(record: Record, stated: Record) -> Text:
    degrees, sentences = stated["degrees_of_equivalence"], []
    tests = {"consistent": f"agree with it within U(d) at p = {per_cent(record['p'])}"}
    tests["within_tolerance"] = "lie within the tolerance"
    for key, passing in tests.items():
        judged = [degree for degree in degrees if degree.get(key) is not None]
        others = [degree["laboratory"] for degree in judged if not degree[key]]
        if judged:
            but = f" (not {', '.join(others)})" if others else ""
            sentences.append(f"{len(judged) - len(others)} of {len(judged)} {passing}{but}.")
    return Text(
        " ".join(
            [f"{record['n']} of {len(degrees)} laboratories make the reference value.", *sentences]
        )
    )


def consensus(record: Record) -> Document:
    source, stated = record["input"], common.result_of(record, record["stated"])
    assert stated is not None
    unit, read = source["unit"], common.what_was_read(source, common.column_name(source), "results")
    scale = _scale(record, stated, ROOMY)
    verdict: list[Block] = [
        common.stated_result(record, "Reference value", unit),
        _judgement(record, stated),
    ]
    values, degrees = (
        common.results_table(record, unit, deltas=False),
        _unilateral(record, stated, scale),
    )
    intervals, notes = common.intervals_table(record, unit), common.notes_of(record)
    shown: Record = {"record": record, "stated": stated, "scale": _scale(record, stated, ON_AXIS)}
    figures = [
        Figure(
            "laboratories",
            "Results with ±u across the reference value.",
            partial(plots.results, **shown),
        ),
        Figure(
            "equivalence", "Degrees of equivalence with ±U(d).", partial(plots.equivalence, **shown)
        ),
    ]
    return Document(
        f"Evaluation of a comparison{': ' + source['file'] if source['file'] else ''}",
        [*verdict, *read, *common.warnings_of(record)],
        figures + common.intervals_figure(record),
        [values, intervals, degrees, _bilateral(record, scale)],
        common.background_of(record, notes, ASSUMPTIONS),
        [*read, values, intervals, *notes, degrees, *verdict],
        {
            "results": common.tidy_results(record),
            "equivalence": [
                {"method": result["method"], **degree}
                for result in record["results"]
                for degree in result["degrees_of_equivalence"] or ()
            ],
            "bilateral": record["bilateral"],
        },
    )
