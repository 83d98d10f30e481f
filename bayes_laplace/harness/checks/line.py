"""How a method for a line performs: its value at a point, and its slope.

The readings are xᵢ = slope·tᵢ + eᵢ, for the t of a design and the e of a population.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from bayes_laplace.arguments import check_name
from bayes_laplace.arrays import Floats
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.coverage import Coverage, CoverageKeys
from bayes_laplace.harness.generate.designs import DESIGNS
from bayes_laplace.harness.generate.simulated import Simulated
from bayes_laplace.harness.studies.fields import NotEmpty, Number, OneOrMore, at_key
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.lines.methods.protocol import COVARIATE, LineMethod, LineOptions
from bayes_laplace.lines.methods.registry import LINE_METHODS
from bayes_laplace.methods.protocol import Request
from bayes_laplace.plugins.resolving import Registry

OF_LINES: Registry[LineMethod] = Registry("method for a line", LINE_METHODS)
_MEASURANDS = ["value", "slope"]
_GIVEN = "given"  # names the design that a table's own covariate makes
_FEWEST_POINTS = 3
_SEPARATOR = "; "  # between the population, the design and the measurand in a label

Design = Annotated[str, BeforeValidator(lambda name: check_name(str(name), DESIGNS, "design"))]
Measurand = Annotated[
    str, BeforeValidator(lambda name: check_name(str(name), _MEASURANDS, "measurand"))
]


class LineKeys(CoverageKeys):
    designs: Annotated[list[Design], OneOrMore, NotEmpty] | None = None  # even, unless given
    covariate: Annotated[list[Number], OneOrMore] | None = None  # a design of the user's own
    measurands: Annotated[list[Measurand], OneOrMore, NotEmpty] = Field(default=_MEASURANDS)
    at: Number | None = None  # the mean of the covariate, unless given
    slope: Number = 1.0


class LineCoverage(Coverage):
    keys = LineKeys
    stream = "errors"
    takes_readings = False

    def cells(self, section: Section, table: LineKeys) -> Iterator[Cell]:
        _check_points(section, table)
        usual = [name for name, method in LINE_METHODS.items() if not method.samples]
        methods = section.named(table.methods or usual, "methods", OF_LINES)
        designs = [_GIVEN] if table.covariate else table.designs or ["even"]
        populations = [section.population(one, "populations") for one in section["populations"]]
        for population, design, measurand in product(populations, designs, table.measurands):
            at = table.at if measurand == "value" else None
            asked = measurand if at is None else f"{measurand} at {at:.15g}"
            fields = {
                "population": population,
                "label": _SEPARATOR.join([population.name, design, asked]),
                "options": {
                    "design": table.covariate or design,
                    "measurand": measurand,
                    "at": at,
                    "slope": table.slope,
                },
            }
            yield from self._cells(
                section, methods, against=table.against, kind=OF_LINES, fields=fields
            )

    def label_parts(self, label: str) -> list[str]:
        """Its population, design and measurand; `value` also stands for `value at 1`."""
        *others, asked = label.split(_SEPARATOR)
        return [*others, asked, asked.partition(" ")[0]]

    def generate(self, cell: Cell) -> Simulated:
        """Rare data sets are sought among the errors, where neither trend nor design hides them."""
        errors = super().generate(cell)
        return replace(_on_line(cell, errors), rare=errors.rare and _on_line(cell, errors.rare))

    def answer(self, cell: Cell, method: Any, data: Simulated, request: Request) -> Replications:
        options = LineOptions(at=cell.options["at"], batches=request.settings.batches)
        answer = method.estimate(data.data_sets, request, options)
        return Replications(answer.of(cell.options["measurand"]))


def _check_points(section: Section, table: LineKeys) -> None:
    if min(section["sizes"]) < _FEWEST_POINTS:
        raise at_key(section.key("sizes"), f"A line needs at least {_FEWEST_POINTS} points.")
    if table.covariate is None:
        return
    if table.designs:
        raise at_key(section.key("covariate"), "Give either designs or a covariate.")
    if len(set(table.covariate)) < 2:
        raise at_key(section.key("covariate"), "It needs at least two different values.")
    if section["sizes"] != [count := len(table.covariate)]:
        raise at_key(section.key("sizes"), f"The covariate has {count} values: give that size.")


def _covariate(cell: Cell) -> Floats:
    design = cell.options["design"]
    return DESIGNS[design](cell.n) if isinstance(design, str) else np.array(design, dtype=float)


def _on_line(cell: Cell, errors: Simulated) -> Simulated:
    """The population's true value is the line's at t = 0."""
    t = _covariate(cell)
    slope = cell.options["slope"]
    points = errors.data_sets.with_readings(errors.readings + slope * t)
    if cell.options["measurand"] == "slope":
        truth = np.full(len(errors), slope)
        measurand = "slope"
    else:
        at = float(t.mean()) if cell.options["at"] is None else cell.options["at"]
        truth = errors.truth + slope * at
        measurand = f"value at {at:.15g}"
    return replace(
        errors,
        data_sets=points.with_columns({COVARIATE: t}),
        truth=truth,
        measurand=measurand,
        fitted=2,
    )
