"""The evaluation of a comparison: reference values side by side, and each laboratory judged."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from bayes_laplace.consensus.caveats import cautions, consistency_of
from bayes_laplace.consensus.equivalence.degrees import (
    Judge,
    Verdicts,
    bilateral_records,
    unilateral_records,
)
from bayes_laplace.consensus.equivalence.scores import proficiency, score_cautions
from bayes_laplace.consensus.equivalence.withheld_verdicts import of_unjudged
from bayes_laplace.consensus.fitting import Fitting, participants_of
from bayes_laplace.consensus.methods.protocol import Reference
from bayes_laplace.consensus.options import Reader, Wishes, check_comparisons, stated_sigma
from bayes_laplace.consensus.suitability import suitability
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.method_set import Results
from bayes_laplace.evaluation.result import Result, with_offset
from bayes_laplace.methods.protocol.base import plugins_among
from bayes_laplace.provenance import describe_input
from bayes_laplace.reading import Laboratories, named
from bayes_laplace.records.consensus import (
    BilateralRecord,
    ConsensusRecord,
    LaboratoryRecord,
    ProficiencyRecord,
    SuitabilityRecord,
)
from bayes_laplace.records.result import UnilateralRecord


@dataclass(frozen=True, repr=False, eq=False)
class KeyComparison(Results):
    references: dict[str, Reference]
    reference: str
    fitting: Fitting
    wishes: Wishes
    seed: int | None
    # Refits and simulations are done once.
    _verdicts: dict[str, Verdicts] = field(default_factory=dict)
    _trials: dict[int | None, SuitabilityRecord] = field(default_factory=dict)

    @property
    def stated(self) -> Result:
        return self[self.reference]

    @property
    def laboratories(self) -> Laboratories:
        return self.fitting.laboratories

    @property
    def p(self) -> float:
        return self.fitting.p

    def degrees_of_equivalence(self, method: str | None = None) -> list[UnilateralRecord]:
        """Each laboratory's difference from a method's value; by default the stated one's."""
        name = self._answered(method)
        band = None
        if self.wishes.tolerance:
            band = self.wishes.tolerance.half_width(self[name].value)
            # A result on the limit is within it, though its d and the band were each rounded.
            band += 4 * math.ulp(max(abs(self[name].reduced_value), band))
        return unilateral_records(self.laboratories.labels, self._judged(name).degrees, band)

    def bilateral_degrees_of_equivalence(self, method: str | None = None) -> list[BilateralRecord]:
        """Each pair once. The method matters only to predictive ones, which hold its τ."""
        degrees = self._judge.bilateral(self.references[self._answered(method)])
        return bilateral_records(self.laboratories.labels, degrees)

    def scores(self, sigma_pt: float | str | None = None) -> ProficiencyRecord:
        """z, z′, ζ and Eₙ against the stated value. σ_pt is a number, "5%" or "robust"."""
        sigma = self.wishes.sigma_pt if sigma_pt is None else stated_sigma(sigma_pt)
        verdicts = self._judged(self.reference)
        return proficiency(self.laboratories, verdicts, self.stated.value, sigma)

    def suitability(self, comparisons: int | None = None) -> SuitabilityRecord:
        """Each method's coverage and length on simulated comparisons with these stated u."""
        count = self.wishes.comparisons if comparisons is None else check_comparisons(comparisons)
        if count not in self._trials:
            self._trials[count] = suitability(self.fitting, self._repeatable, count)
        return self._trials[count]

    @property
    def warnings(self) -> list[str]:
        run = {name: self.fitting.method(name) for name in self.references}
        found = cautions(self.laboratories, participants_of(self.laboratories), run, self.reference)
        stated = self.references[self.reference]
        found += of_unjudged(self.laboratories, self.reference, stated, self._judged, self._judging)
        if self.wishes.scores:
            found += score_cautions(self.scores(), stated.standard)
        return [*super().warnings, *self._of_stand_in(), *found, *self._of_refits()]

    @property
    def _repeatable(self) -> list[str]:
        """The methods to run many times over: a costly one only if it was named or is stated."""

        def is_wanted(name: str) -> bool:
            method = self.fitting.method(name)
            is_costly = method.simulates or method.is_slow
            return self.wishes.named_methods or name == self.reference or not is_costly

        return list(filter(is_wanted, self.references))

    @property
    def _judging(self) -> list[str]:
        """The methods whose degrees of equivalence are reported."""
        return self._repeatable if self.wishes.leave_one_out else list(self.references)

    @property
    def _judge(self) -> Judge:
        return Judge(
            values=self.laboratories.readings.values,
            stated=self.laboratories.uncertainties,
            included=self.laboratories.included,
            p=self.p,
            predictive=self.wishes.equivalence == "predictive",
        )

    def _answered(self, method: str | None) -> str:
        result = self[method or self.reference]
        if result.method not in self.references:
            raise NoAnswerError(result.unavailable)
        return result.method

    def _judged(self, name: str) -> Verdicts:
        if name not in self._verdicts:
            without = self.fitting.without_each(name) if self.wishes.leave_one_out else ()
            self._verdicts[name] = self._judge.leaving_one_out(self.references[name], without)
        return self._verdicts[name]

    def _of_stand_in(self) -> Iterator[str]:
        for result in self:
            if result.flag and self.fitting.method(result.method).checked_by == self.reference:
                yield (
                    f"The reference value is that of {self.reference}: the model of "
                    f"{result.method}, without sampling."
                )

    def _of_refits(self) -> Iterator[str]:
        for name in self._repeatable if self.wishes.leave_one_out else ():
            if flagged := [self.laboratories.labels[row] for row in self._judged(name).flagged]:
                check = self.fitting.method(name).checked_by
                advice = f" --reference {check} gives it without sampling." if check else ""
                yield (
                    f"{name}: the fit without {named(flagged)} failed its diagnostics. Do not "
                    f"rely on that degree of equivalence.{advice}"
                )

    def _record(self, figures: bool) -> ConsensusRecord:
        return self.record(Reader.FOLDER if figures else Reader.PROGRAM)

    def record(self, reader: Reader) -> ConsensusRecord:
        laboratories = self.laboratories
        wishes = self.wishes
        methods = {result.method: self.fitting.method(result.method) for result in self}
        results = [result.to_dict() for result in self]
        for result in results:
            name = result["method"]
            degrees = self.degrees_of_equivalence(name) if name in self._judging else None
            result["degrees_of_equivalence"] = degrees
        has_pairs = wishes.has_pairs(reader, len(laboratories.labels))
        return {
            "kind": "consensus",
            "n": int(laboratories.included.sum()),
            "p": self.p,
            "seed": self.seed,
            "input": describe_input(laboratories.readings),
            "stated": self._stated_method,
            "warnings": self.warnings,
            "results": results,
            "tolerance": wishes.tolerance.half_width(self.stated.value)
            if wishes.tolerance
            else None,
            "laboratories": _laboratory_records(laboratories),
            "without_value": list(laboratories.absent),
            "consistency": consistency_of(participants_of(laboratories)),
            "equivalence": wishes.equivalence,
            "leave_one_out": wishes.leave_one_out,
            "bilateral": self.bilateral_degrees_of_equivalence() if has_pairs else None,
            "proficiency": self.scores() if wishes.scores else None,
            "suitability": self.suitability() if wishes.suitability else None,
            "methods": {name: method.summary for name, method in methods.items()},
            "plugins": plugins_among(methods),
        }


def _laboratory_records(laboratories: Laboratories) -> list[LaboratoryRecord]:
    readings = laboratories.readings
    stated = laboratories.uncertainties
    freedom = laboratories.degrees_of_freedom
    return [
        {
            "laboratory": label,
            "value": with_offset(readings.offset, float(readings.values[i])),
            "value_less_offset": readings.values[i],
            "standard_uncertainty": math.nan if stated is None else stated[i],
            "degrees_of_freedom": math.inf if freedom is None else freedom[i],
            "included": laboratories.included[i],
        }
        for i, label in enumerate(laboratories.labels)
    ]
