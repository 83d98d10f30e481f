"""The difference of two independent series, each with its own scale."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial

import numpy as np
from scipy import special

from bayes_laplace import caveats
from bayes_laplace.arrays import Seed
from bayes_laplace.caveats import Caveat
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import InputError
from bayes_laplace.evaluation.assumptions.assessment import NO_REMEDY, Assessment, Remedy
from bayes_laplace.evaluation.assumptions.plain_readings import mid_ranks
from bayes_laplace.evaluation.budget.terms import Term
from bayes_laplace.evaluation.curves import densities
from bayes_laplace.evaluation.difference.methods import OF_DIFFERENCES, DifferenceMethod
from bayes_laplace.evaluation.limits_of_draws import with_u_checked
from bayes_laplace.evaluation.method_set import Results
from bayes_laplace.evaluation.result import Result
from bayes_laplace.evaluation.side_by_side import against, to_state
from bayes_laplace.methods.protocol import Estimates, Request, Settings
from bayes_laplace.methods.protocol.request import draw_entropy, named_rng
from bayes_laplace.notation.rounding import WIDE
from bayes_laplace.provenance import describe_input
from bayes_laplace.reading import Readings
from bayes_laplace.records.laboratory import DifferenceRecord

_FEWEST_PAIRS, _PAIRED_LEVEL = 6, 0.005


@dataclass(frozen=True)
class Pair:
    readings: tuple[Readings, Readings]
    resolution: float

    @cached_property
    def names(self) -> list[str]:
        first, second = (each.group or each.column for each in self.readings)
        return [first, second] if first and second and first != second else ["x", "y"]

    @cached_property
    def samples(self) -> list[DataSet]:
        first, second = (each.unit for each in self.readings)
        if first and second and first != second:
            raise InputError(f"The series are in {first!r} and {second!r}: write both in one unit.")
        found = []
        for name, each in zip(self.names, self.readings, strict=True):
            try:
                found.append(
                    DataSet(each.values, sides=each.sides, resolution=self.resolution).check()
                )
            except InputError as error:
                raise InputError(f"Series {name}: {error}") from None
        return found

    @cached_property
    def centred(self) -> tuple[list[DataSet], float, Decimal]:
        """Each series less its median; and the medians' difference, as a double and an offset."""
        parts = [s.less(s.median) for s in self.samples]
        apart = WIDE.subtract(self.readings[0].offset, self.readings[1].offset)
        shift = WIDE.subtract(*(Decimal(sample.median[0]) for sample in self.samples))
        whole, unit = float(WIDE.add(apart, shift)), max(sample.unit for sample in self.samples)
        fits = math.ulp(whole) < 1e-6 * unit
        return (parts, whole, Decimal(0)) if fits else (parts, float(shift), apart)


def differences(
    pair: Pair,
    methods: Mapping[str, DifferenceMethod],
    p: float,
    settings: Settings,
    digits: int,
    rng: Seed,
) -> list[Result]:
    (samples, shift, offset), entropy = pair.centred, draw_entropy(rng)
    plain = all(sample.plain for sample in samples)

    def estimate(name: str, method: DifferenceMethod) -> Estimates:
        found = method(samples, Request(np.array([p]), named_rng(entropy, name), settings))
        return replace(found, value=found.value + shift)

    def result_of(name: str, method: DifferenceMethod) -> Result:
        result = Result.attempt(name, p, offset, partial(estimate, name, method))
        each = zip(pair.names, result.details.get("of_each_series", ()), samples, strict=False)
        return replace(result, terms=tuple(Term(who, u, s.measured - 1) for who, u, s in each))

    references = {k: m.of_one.reference_under(settings.priors, plain) for k, m in methods.items()}
    needed = {name: OF_DIFFERENCES.built_in[name] for name in references.values() if name}
    results = {name: result_of(name, method) for name, method in {**needed, **methods}.items()}

    def judged(name: str, method: DifferenceMethod) -> Result:
        other = references[name]
        reference = results[other] if other else None
        result = with_u_checked(results[name], reference, is_users=method.of_one.is_users)
        if reference is None or result.unavailable:
            return result
        return against(result, reference, digits if method.of_one.approximates_reference else None)

    return [judged(name, method) for name, method in methods.items()]


def _pairing(samples: Sequence[DataSet]) -> list[Caveat]:
    """Spearman's test, since series of one length may have been read in pairs."""
    n = samples[0].n
    if n != samples[1].n or n < _FEWEST_PAIRS or not all(s.spread[0] for s in samples):
        return []
    first, second = (mid_ranks(sample.readings[0])[0] for sample in samples)
    r = float(np.corrcoef(first, second)[0, 1])
    if special.betainc((n - 2) / 2, 0.5, max(1 - r * r, 0)) > _PAIRED_LEVEL:
        return []
    text = (
        f"The series are correlated row by row (rank correlation {r:.2f}), yet are taken as "
        "independent. If they were read in pairs, and not just sorted, use propagate instead."
    )
    return [Caveat("paired", text, figures={"rank_correlation": r})]


@dataclass(frozen=True, repr=False, eq=False)
class TwoSeries(Results):
    pair: Pair
    methods: Mapping[str, DifferenceMethod]
    p: float
    seed: int | None

    @property
    def stated(self) -> Result | None:
        """The result to quote, chosen as for one series."""
        plain = all(sample.plain for sample in self.pair.samples)
        return to_state(self.results, {k: m.of_one for k, m in self.methods.items()}, plain)

    @cached_property
    def _assessments(self) -> list[Assessment]:
        return list(map(Assessment, self.pair.readings, self.pair.samples))

    @property
    def _remedy(self) -> Remedy:
        if any(sample.censored for sample in self.pair.samples):
            return NO_REMEDY
        how = "--method welch, without --resolution" if self.pair.resolution else "--method welch"
        return Remedy(f"Welch's difference of the means ({how}) does not assume one", ("welch",))

    @property
    def _caveats(self) -> list[Caveat]:
        shown = {r.method: self.methods[r.method].of_one for r in self if not r.unavailable}
        found = super()._caveats + _pairing(self.pair.samples)
        for name, assessment in zip(self.pair.names, self._assessments, strict=True):
            own = [Caveat("input", text) for text in assessment.readings.warnings]
            own += assessment.caveats(shown, self._remedy)
            found += [each.of_part(f"Series {name}", series=name) for each in own]
        return found

    def _record(self, figures: bool) -> DifferenceRecord:
        first, second = series = list(map(describe_input, self.pair.readings))
        unit = first["unit"] or second["unit"]
        record: DifferenceRecord = {
            "kind": "difference",
            "n": sum(sample.n for sample in self.pair.samples),
            "p": self.p,
            "seed": self.seed,
            "input": {**first, "unit": unit, "offset": str(self.pair.centred[2])},
            "names": self.pair.names,
            "series": series,
            "assumptions": [assessment.checks for assessment in self._assessments],
            "stated": self._stated_method,
            "warnings": self.warnings,
            "warning_records": caveats.records(self._caveats),
            "results": [result.to_dict() for result in self],
            "methods": {name: method.summary for name, method in self.methods.items()},
        }
        if self.pair.resolution:
            record["resolution"] = self.pair.resolution
        if figures:
            record["densities"] = densities(self.stated, self.results)
        return record
