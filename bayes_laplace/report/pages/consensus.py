"""The report on a laboratory comparison."""

from functools import partial
from typing import Literal

from bayes_laplace.notation import MISSING, ON_AXIS, ROOMY, Scale, fixed, per_cent, reduced
from bayes_laplace.records.consensus import ConsensusRecord
from bayes_laplace.records.numbers import present
from bayes_laplace.records.result import ResultRecord
from bayes_laplace.report.document import Block, Document, Figure, Table, Text
from bayes_laplace.report.pages import answers, common, inputs
from bayes_laplace.report.plots import comparison as plots

_ANSWERS = {True: "yes", False: "NO", None: MISSING}
ASSUMPTIONS = (
    "The laboratories' results are independent. u(d) allows for an included laboratory's "
    "correlation with the reference value. Under dersimonian-laird and hierarchical-laplace it "
    "includes the between-laboratory variance τ²; where no uncertainties are stated, the scatter "
    "of the results stands in for them. Bilateral figures use the stated uncertainties alone."
)


def _scale(record: ConsensusRecord, stated: ResultRecord, room: int) -> Scale:
    """Set by what the laboratories wrote; a U(d) may be as small as zero."""
    values = [lab["value_less_offset"] for lab in record["laboratories"]]
    own = [lab["standard_uncertainty"] for lab in record["laboratories"]]
    typical = stated["standard_uncertainty"] or (max(values) - min(values)) / 10
    finest = min(filter(None, own), default=typical)
    centre, offset = reduced(stated)["value"], answers.offset_of(record)
    return Scale.around(centre, finest, offset, 2, values, room).keeping(values)


def _unilateral(record: ConsensusRecord, stated: ResultRecord, scale: Scale) -> Table:
    banded = record["tolerance"] is not None
    degrees = present(stated["degrees_of_equivalence"])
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
        for lab, degree in zip(record["laboratories"], degrees, strict=True)
    ]
    each = (fixed(degree["coverage_factor"], 2) for degree in degrees)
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


def _bilateral(record: ConsensusRecord, scale: Scale) -> Table:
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


def _judgement(record: ConsensusRecord, stated: ResultRecord) -> Text:
    degrees, sentences = present(stated["degrees_of_equivalence"]), []
    tests: dict[Literal["consistent", "within_tolerance"], str] = {
        "consistent": f"agree with it within U(d) at p = {per_cent(record['p'])}",
        "within_tolerance": "lie within the tolerance",
    }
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


def consensus(record: ConsensusRecord) -> Document:
    source, stated = record["input"], answers.result_of(record, record["stated"])
    assert stated is not None
    unit, read = source["unit"], inputs.what_was_read(source, inputs.column_name(source), "results")
    scale = _scale(record, stated, ROOMY)
    verdict: list[Block] = [
        answers.stated_result(record, "Reference value", unit),
        _judgement(record, stated),
    ]
    values, degrees = (
        answers.results_table(record, unit, deltas=False),
        _unilateral(record, stated, scale),
    )
    intervals, notes = answers.intervals_table(record, unit), answers.notes_of(record)
    on_axis = _scale(record, stated, ON_AXIS)
    figures = [
        Figure(
            "laboratories",
            "Results with ±u across the reference value.",
            partial(plots.results, record=record, stated=stated, scale=on_axis),
        ),
        Figure(
            "equivalence",
            "Degrees of equivalence with ±U(d).",
            partial(plots.equivalence, record=record, stated=stated, scale=on_axis),
        ),
    ]
    return Document(
        f"Evaluation of a comparison{': ' + source['file'] if source['file'] else ''}",
        [*verdict, *read, *common.warnings_of(record)],
        figures + answers.intervals_figure(record),
        [values, intervals, degrees, _bilateral(record, scale)],
        common.background_of(record, notes, ASSUMPTIONS),
        [*read, values, intervals, *notes, degrees, *verdict],
        {
            "results": answers.tidy_results(record),
            "equivalence": [
                {"method": result["method"], **degree}
                for result in record["results"]
                for degree in result["degrees_of_equivalence"] or ()
            ],
            "bilateral": record["bilateral"],
        },
    )
