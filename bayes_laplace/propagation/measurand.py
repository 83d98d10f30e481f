"""A formula of several columns, propagated in each way side by side."""

from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats, Record
from bayes_laplace.errors import InputError, NoAnswerError
from bayes_laplace.methods.protocol import Request
from bayes_laplace.methods.result import Result
from bayes_laplace.methods.results import Results
from bayes_laplace.propagation.first_order import is_too_curved, linear_budget
from bayes_laplace.propagation.ways import PROPAGATIONS, Problem
from bayes_laplace.provenance import describe_input
from bayes_laplace.reading import Columns
from bayes_laplace.robust.covariance import Covariance, mac_matrix, of_means

_MOST_POINTS = 1000


def plain_columns(columns: Columns) -> dict[str, Floats]:
    for name, readings in columns.readings.items():
        if readings.offset:
            raise InputError(
                f"The column {name} has more digits than a double holds: subtract "
                f"{readings.offset} from it first."
            )
        if len(readings.values) < 2:
            raise InputError("One row has no spread: at least two rows are needed.")
        if not 1e-150 < (np.abs(readings.values).max() or 1) < 1e150:
            raise InputError(f"The column {name} is too large or small to square: change its unit.")
    return {name: readings.values for name, readings in columns.readings.items()}


def propagate_each_way(problem: Problem, p: float) -> list[Result]:
    request = Request(np.array([p]), np.random.default_rng(0))
    results = [
        Result.attempt(name, p, Decimal(0), partial(way, problem, request))
        for name, way in PROPAGATIONS.items()
    ]
    if all(result.unavailable for result in results):
        raise NoAnswerError(results[0].unavailable)
    return results


@dataclass(frozen=True, repr=False, eq=False)
class Propagation(Results):
    problem: Problem
    columns: Columns
    p: float

    @property
    def covariance(self) -> Covariance:
        """Of the medians: as observed, or repaired if that was asked for."""
        return self.problem.used

    @property
    def mean_covariance(self) -> Covariance:
        return of_means(self.problem.columns)

    @property
    def _cancels(self) -> bool:
        budget = self["median"].details.get("budget")
        return budget is not None and 0 < budget["variance"] < -budget["covariance_term"]

    @property
    def _curved(self) -> bool:
        if self["median"].unavailable:
            return False
        formula = self.problem.formula
        return is_too_curved(formula, linear_budget(formula, self.covariance))

    @property
    def stated(self) -> Result | None:
        """The propagated median where it is sound or was repaired, or else the row-by-row one."""
        sound = self.covariance.positive_semidefinite and not (self._cancels or self._curved)
        order = ["median"] * (sound or self.covariance.repaired) + ["row-by-row", "mean"]
        return next((self[name] for name in order if not self[name].unavailable), None)

    @property
    def warnings(self) -> list[str]:
        observed, warnings = self.problem.observed, []
        for (i, a), (j, b) in combinations(enumerate(observed.names), 2):
            if abs(r := observed.correlation[i, j]) > 1 + 1e-12:
                warnings.append(
                    f"r({a}, {b}) = {r:.2f} is beyond ±1. That is no slip: the Schwarz inequality "
                    "bounds a mean of products, but not a median of them."
                )
        if self.covariance.repaired:
            warnings.append(
                "The MAC matrix is not positive semidefinite. As asked, it was REPAIRED: negative "
                "eigenvalues of the correlation matrix were set to zero and the variances kept."
            )
        elif not observed.positive_semidefinite:
            warnings.append(
                "The MAC matrix is not positive semidefinite, so some formulas get a negative "
                "variance from it and others too small a one: prefer the row-by-row result."
            )
        if self._cancels:
            warnings.append(
                "The covariances cancel more than half of the variance. MAC propagation is "
                "unreliable there, at any n: prefer the row-by-row result."
            )
        if self._curved:
            warnings.append(
                "The formula is far from linear within the inputs' uncertainties, so the law of "
                "propagation does not hold for it."
            )
        units = {(column.unit or "").lower() for column in self.columns.readings.values()}
        if self.problem.formula.takes_angles and units & {"°", "deg", "degree", "degrees"}:
            warnings.append(
                "A column is in degrees, and sin, cos and tan take radians: use a * pi / 180."
            )
        if self.columns.uncertainties and not self.problem.uncertainties:
            warnings.append("The stated uncertainties were not used: weighting was not asked for.")
        return warnings

    def to_uncertainties(self) -> tuple[Any, dict[str, Any]]:
        """The propagated median and its inputs by name, as correlated `uncertainties` numbers."""
        inputs = self.covariance.to_uncertainties()
        budget = linear_budget(self.problem.formula, self.covariance)
        pairs = zip(budget.sensitivities.tolist(), inputs.values(), strict=True)
        return budget.value + sum(c * (x - x.nominal_value) for c, x in pairs), inputs

    def _record(self, figures: bool) -> Record:
        problem = self.problem
        inputs = {name: describe_input(column) for name, column in self.columns.readings.items()}
        record = {
            "kind": "propagate",
            "n": problem.n,
            "p": self.p,
            "model": problem.formula.text,
            "constant": problem.constant,
            "weighted": list(problem.uncertainties),
            "input": next(iter(inputs.values())),
            "columns": inputs,
            **self._results_record(),
            "medians": {
                **problem.observed.to_dict(),
                "mac": mac_matrix(problem.columns, problem.weights),
            },
            "means": self.mean_covariance.to_dict(),
            "methods": {name: way.__doc__ for name, way in PROPAGATIONS.items()},
        }
        if figures:
            step = -(-problem.n // _MOST_POINTS)
            record["curves"] = {name: x[::step] for name, x in problem.columns.items()}
        return record
