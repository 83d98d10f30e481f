"""One method's answer on one data set."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

from bayes_laplace.bayes.fit import Fit
from bayes_laplace.caveats import Caveat
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.errors import InputError, NoAnswerError
from bayes_laplace.evaluation.budget.terms import Term
from bayes_laplace.evaluation.density import density_about
from bayes_laplace.evaluation.uses import Usable
from bayes_laplace.evaluation.uses import with_offset as with_offset
from bayes_laplace.files import replacing
from bayes_laplace.methods.protocol import Estimates
from bayes_laplace.notation import statement
from bayes_laplace.notebook import plots
from bayes_laplace.notebook.explorable import Drawing, Explorable, Rows
from bayes_laplace.printing import prints_anywhere
from bayes_laplace.records.details import Details, DiagnosticsRecord
from bayes_laplace.records.result import JcgmRecord, ResultRecord, Simulated, as_row


def ratio(numerator: float, denominator: float) -> float:
    """NaN unless both are finite: U over an infinite u is no coverage factor."""
    defined = math.isfinite(numerator) and math.isfinite(denominator) and denominator != 0
    return numerator / denominator if defined else math.nan


@prints_anywhere
@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Usable, Explorable):
    """A value with its uncertainties. What is undefined is NaN, and what is infinite is inf.

    Attributes
    ----------
    value, standard_uncertainty, expanded_uncertainty, coverage_factor, interval
        The estimate, u, U (half the interval's length), k = U/u and the coverage interval.
    reference, delta_standard, delta_expanded, delta_factor
        The method that δ is taken against, and δ of u, U and k in per cent.
    monte_carlo_errors
        Standard errors of simulated figures, under those figures' names.
    flag
        Why the answer is not to be trusted, as when a fit fails its diagnostics.
    unavailable
        Why there is no answer.
    """

    method: str
    p: float
    offset: Decimal = Decimal(0)
    reduced_value: float = math.nan  # the value less the offset
    reach: tuple[float, float] = (math.nan, math.nan)  # from the value to the interval's ends
    ends: tuple[float, float] | None = None  # less the offset, where they are known exactly
    standard_uncertainty: float = math.nan
    reference: str | None = None
    delta_standard: float = math.nan
    delta_expanded: float = math.nan
    delta_factor: float = math.nan
    jcgm: JcgmRecord | None = None
    monte_carlo_errors: dict[Simulated, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    flag: str | None = None
    unavailable: str | None = None
    details: Details = field(default_factory=Details)
    fit: Fit | None = field(default=None, repr=False, compare=False)
    about_value: Distribution | None = field(default=None, repr=False, compare=False)
    terms: tuple[Term, ...] = ()  # its independent parts, where they are known
    _caveats: tuple[Caveat, ...] = field(default=(), compare=False)  # of this result alone

    @classmethod
    def attempt(
        cls, method: str, p: float, offset: Decimal, estimate: Callable[[], Estimates]
    ) -> "Result":
        """From estimates for one data set and one probability, or the reason for none."""
        try:
            estimates = estimate()
        except NoAnswerError as error:
            return cls(method=method, p=p, unavailable=str(error))
        standard, expanded = float(estimates.standard[0]), float(estimates.expanded[0, 0])
        unavailable = None
        if math.isnan(standard) and math.isnan(expanded) and not estimates.value_only:
            unavailable = estimates.failures.get(0) or " ".join(estimates.notes)
        errors: dict[Simulated, float] = {}
        if (found := estimates.errors) is not None:
            errors = {
                "value": found.value,
                "standard_uncertainty": found.standard,
                "expanded_uncertainty": float(found.expanded[0]),
                "coverage_factor": float(found.factor[0]),
                "interval": float(found.end[0]),
            }
        return cls(
            method=method,
            p=p,
            offset=offset,
            reduced_value=float(estimates.value[0]),
            reach=(float(estimates.below[0, 0]), float(estimates.above[0, 0])),
            standard_uncertainty=standard,
            monte_carlo_errors=errors,
            notes=() if unavailable else tuple(estimates.notes),
            flag=estimates.flags.get(0),
            unavailable=unavailable,
            details=estimates.details,
            fit=estimates.fit,
            about_value=None if unavailable else estimates.distribution,
        )

    def __str__(self) -> str:
        flag = f" FLAGGED: {self.flag}" if self.flag else ""
        return f"{self.method}: {statement(self.to_dict(), self.p, self.offset)}{flag}"

    def __repr__(self) -> str:
        return f"<Result {self}>"

    def _repr_html_(self) -> str:
        notes = "".join(f"<br><small>{escape(note)}</small>" for note in self.notes)
        return f"<p><strong>{escape(str(self))}</strong>{notes}</p>"

    def _drawings(self) -> dict[str, Drawing]:
        if self.unavailable:
            raise NoAnswerError(f"{self.method}: {self.unavailable}")
        errors, record = self.about_value, self.to_dict()
        curve = None if errors is None else density_about(self.reduced_value, errors)
        return {"result": lambda figure: plots.result(figure, record, self.p, self.offset, curve)}

    def _tables(self, wanted: str) -> dict[str, Rows]:
        return {"results": [{"p": self.p, **as_row(self.to_dict(), self.offset)}]}

    @property
    def expanded_uncertainty(self) -> float:
        return sum(self.reach) / 2

    @property
    def coverage_factor(self) -> float:
        return ratio(self.expanded_uncertainty, self.standard_uncertainty)

    @property
    def reduced_interval(self) -> tuple[float, float]:
        return self.ends or (self.reduced_value - self.reach[0], self.reduced_value + self.reach[1])

    @property
    def interval(self) -> tuple[float, float]:
        low, high = self.reduced_interval
        return with_offset(self.offset, low), with_offset(self.offset, high)

    @property
    def diagnostics(self) -> DiagnosticsRecord | None:
        """R-hat, bulk and tail ESS and divergences, for a sampled posterior."""
        return self.details.get("diagnostics")

    @cached_property
    def trace(self) -> Any:
        """The draws for ArviZ, or None where nothing was sampled. `mu` is less any offset."""
        if self.fit is None:
            return None
        trace = self.fit.trace()
        trace["posterior"].attrs["offset"] = str(self.offset)
        return trace

    def save_trace(self, path: str | Path) -> None:
        """Write the trace as netCDF."""
        if self.trace is None:
            raise InputError(f"The method {self.method} has no trace: nothing was sampled.")
        with replacing(Path(path)) as temporary:
            self.trace.to_netcdf(str(temporary), engine="h5netcdf")

    def to_dict(self) -> ResultRecord:
        answered = not math.isnan(self.expanded_uncertainty)
        record: ResultRecord = {
            "method": self.method,
            "value": self.value,
            "standard_uncertainty": self.standard_uncertainty,
            "expanded_uncertainty": self.expanded_uncertainty,
            "coverage_factor": self.coverage_factor,
            "interval": list(self.interval) if answered else None,
            "reference": self.reference,
            "delta_standard": self.delta_standard,
            "delta_expanded": self.delta_expanded,
            "delta_factor": self.delta_factor,
            "infinite_standard_uncertainty": math.isinf(self.standard_uncertainty),
            "monte_carlo_errors": self.monte_carlo_errors,
            "jcgm": self.jcgm,
            "flag": self.flag,
            "unavailable": self.unavailable,
            "notes": list(self.notes),
            "details": self.details,
        }
        if self.offset:
            interval = list(self.reduced_interval) if answered else None
            record["less_offset"] = {"value": self.reduced_value, "interval": interval}
        return record
