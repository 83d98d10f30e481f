"""The evaluation of one set of readings: results side by side, and checks of the assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from bayes_laplace.bayes.conflict import conflicts
from bayes_laplace.bayes.priors import Priors
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.evaluation.assumptions import assess
from bayes_laplace.evaluation.curves import curves
from bayes_laplace.evaluation.method_set import Results
from bayes_laplace.evaluation.result import Result, with_offset
from bayes_laplace.evaluation.side_by_side import side_by_side
from bayes_laplace.methods.protocol import Method, Settings
from bayes_laplace.methods.protocol.base import plugins_among
from bayes_laplace.methods.registry import METHODS
from bayes_laplace.provenance import describe_input
from bayes_laplace.reading import Readings
from bayes_laplace.records.evaluate import Assumptions, EvaluateRecord


@dataclass(frozen=True, repr=False, eq=False)
class Evaluation(Results):
    readings: Readings
    methods: Mapping[str, Method]
    p: float
    settings: Settings
    seed: int | None

    @cached_property
    def _sample(self) -> Samples:
        return Samples(self.readings.values)

    @cached_property
    def _assessment(self) -> tuple[Assumptions, list[str]]:
        return assess(self.readings)

    @cached_property
    def _doubles_suffice(self) -> bool:
        return self.readings.as_doubles() is not None

    @cached_property
    def _reduced_priors(self) -> Priors:
        return self.settings.priors.shifted(self.readings.offset)

    @cached_property
    def under_priors(self) -> Result | None:
        """The posterior under the user's priors, without sampling; None if none were given."""
        priors = self.settings.priors
        if priors == Priors():
            return None
        name = METHODS["pymc"].reference_under(priors)
        assert name is not None
        if name in self:
            return self[name]
        return side_by_side(self.readings, {name: METHODS[name]}, self.p, self.settings, 2, 0)[0]

    @cached_property
    def _conflicts(self) -> list[str]:
        return conflicts(self._sample, self._reduced_priors) if self.under_priors else []

    @property
    def warnings(self) -> list[str]:
        warnings = [*super().warnings, *self.readings.warnings, *self._assessment[1]]
        warnings, stated = warnings + self._conflicts, self.stated
        if self.under_priors and stated and "priors" not in stated.details:
            warnings.append(f"The stated result is {stated.method}'s, which uses no priors.")
        return warnings

    @property
    def stated(self) -> Result | None:
        """The result to quote: `exact`, or else the first with an interval that is not flagged."""
        usable = [
            result
            for result in self.results
            if result.expanded_uncertainty > 0 and not result.flag
            if self.methods[result.method].follows(self.settings.priors)
            or not self.methods[result.method].takes_priors
        ]
        return min(usable, key=lambda r: not self.methods[r.method].is_preferred, default=None)

    def _record(self, figures: bool) -> EvaluateRecord:
        sample, median = self._sample, float(self._sample.median[0])
        record: EvaluateRecord = {
            "kind": "evaluate",
            "n": sample.n,
            "p": self.p,
            "seed": self.seed,
            "input": describe_input(self.readings),
            "median": with_offset(self.readings.offset, median),
            "median_less_offset": median,
            "mean_absolute_deviation": float(sample.spread[0]),
            "stated": self._stated_method,
            "warnings": self.warnings,
            "results": [result.to_dict() for result in self],
            "under_priors": self.under_priors.to_dict() if self.under_priors else None,
            "assumptions": self._assessment[0],
            "methods": {name: method.summary for name, method in self.methods.items()},
            "plugins": plugins_among(self.methods),
        }
        if figures:
            record["curves"] = curves(sample, self.results, self.under_priors, self._reduced_priors)
        return record
