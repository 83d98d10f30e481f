"""The evaluation of a comparison: reference values side by side, and each laboratory judged."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from bayes_laplace.arguments import check_name
from bayes_laplace.arrays import Seed
from bayes_laplace.consensus.cautions import cautions, consistency_of
from bayes_laplace.consensus.equivalence import Tolerance, bilateral, unilateral
from bayes_laplace.consensus.protocol import ConsensusMethod, Participants, Reference
from bayes_laplace.consensus.registry import CONSENSUS_METHODS, OF_COMPARISONS
from bayes_laplace.errors import InputError, NoAnswerError
from bayes_laplace.evaluation.method_set import Results
from bayes_laplace.evaluation.result import Result, with_offset
from bayes_laplace.evaluation.side_by_side import against, for_users, less_offset
from bayes_laplace.methods.protocol import Estimates, Request, Settings
from bayes_laplace.methods.protocol.base import plugins_among
from bayes_laplace.methods.protocol.request import draw_entropy, named_rng
from bayes_laplace.plugins.resolving import MethodLike
from bayes_laplace.provenance import describe_input
from bayes_laplace.reading import Laboratories
from bayes_laplace.records.consensus import BilateralRecord, ConsensusRecord
from bayes_laplace.records.result import UnilateralRecord


def _participants(laboratories: Laboratories) -> Participants:
    included = laboratories.included
    if included.sum() < 2:
        raise InputError(
            f"A reference value needs at least two included laboratories, not {included.sum()}."
        )
    stated, freedom = laboratories.uncertainties, laboratories.degrees_of_freedom
    own = () if stated is None else stated[~np.isnan(stated)]
    sizes = np.abs(laboratories.readings.values).max() or 1, *own
    if min(sizes) < 1e-140 or max(sizes) > 1e140:
        raise InputError("The results are too large or too small to square: change their unit.")
    return Participants(
        laboratories.readings.values[included],
        None if stated is None else stated[included],
        None if freedom is None else freedom[included],
        tuple(compress(laboratories.labels, included)),
    )


def _on_doubles(method: ConsensusMethod, laboratories: Laboratories, request: Request) -> Reference:
    values = for_users(laboratories.readings)[laboratories.included]
    reference: Reference = method(replace(_participants(laboratories), values=values), request)
    value = reference.estimates.value
    value[0] = less_offset(value[0], laboratories.readings.offset)
    return reference


def exclude(laboratories: Laboratories, labels: Iterable[str]) -> Laboratories:
    kept, rows = np.ones(len(laboratories.labels), dtype=bool), laboratories.rows_by_name
    for label in labels:
        kept[rows.get(check_name(str(label), laboratories.everyone, "laboratory"), [])] = False
    return replace(laboratories, included=laboratories.included & kept)


def choose(
    laboratories: Laboratories, methods: Sequence[MethodLike] | None, reference: str | None
) -> dict[str, ConsensusMethod]:
    """By default all that the data allow. The reference is run too."""
    stated = laboratories.uncertainties is not None
    usable = [name for name, m in CONSENSUS_METHODS.items() if stated or not m.needs_uncertainties]
    asked: list[MethodLike] = [*(usable if methods is None else methods)]
    chosen = OF_COMPARISONS.choose(asked) if asked or not reference else {}
    if reference and reference not in chosen:
        chosen[reference] = CONSENSUS_METHODS[
            check_name(reference, {**chosen, **CONSENSUS_METHODS}, "consensus method")
        ]
    return chosen


def reference_values(
    laboratories: Laboratories,
    methods: Mapping[str, ConsensusMethod],
    reference: str | None,
    p: float,
    settings: Settings,
    rng: Seed,
) -> tuple[list[Result], dict[str, Reference], str]:
    """Each method's result and reference value, and the name of the one that judges."""
    participants, entropy, names = _participants(laboratories), draw_entropy(rng), list(methods)
    found: dict[str, Reference] = {}

    def estimate(name: str) -> Estimates:
        request = Request(np.array([p]), named_rng(entropy, name), settings)
        if methods[name].is_users and laboratories.readings.offset:
            found[name] = _on_doubles(methods[name], laboratories, request)
        else:
            found[name] = methods[name](participants, request)
        return found[name].estimates

    offset = laboratories.readings.offset
    results = {n: Result.attempt(n, p, offset, partial(estimate, n)) for n in names}
    # A reference value without a u still places the laboratories, so it is not swapped.
    chosen = reference or next(iter(found), names[0])
    if chosen not in found or all(result.unavailable for result in results.values()):
        raise NoAnswerError(f"{chosen}: {results[chosen].unavailable}")
    judged = [
        result if name == chosen or result.unavailable else against(result, results[chosen], None)
        for name, result in results.items()
    ]
    return judged, found, chosen


@dataclass(frozen=True, repr=False, eq=False)
class KeyComparison(Results):
    references: dict[str, Reference]
    reference: str
    methods: Mapping[str, ConsensusMethod]
    laboratories: Laboratories
    p: float
    tolerance: Tolerance | None
    seed: int | None

    @property
    def stated(self) -> Result:
        return self[self.reference]

    def degrees_of_equivalence(self, method: str | None = None) -> list[UnilateralRecord]:
        """Each laboratory's difference from a method's value; by default the stated one's."""
        result = self[method or self.reference]
        if result.method not in self.references:
            raise NoAnswerError(result.unavailable)
        return unilateral(self.laboratories, self.references[result.method], self.p, self.tolerance)

    def bilateral_degrees_of_equivalence(self) -> list[BilateralRecord]:
        return bilateral(self.laboratories, self.p)

    @property
    def warnings(self) -> list[str]:
        run = {name: self.methods[name] for name in self.references}
        found = cautions(self.laboratories, _participants(self.laboratories), run, self.reference)
        return super().warnings + found

    def _record(self, figures: bool) -> ConsensusRecord:
        laboratories, offset = self.laboratories, self.laboratories.readings.offset
        results = [result.to_dict() for result in self]
        for result in results:
            known = result["method"] in self.references
            degrees = self.degrees_of_equivalence(result["method"]) if known else None
            result["degrees_of_equivalence"] = degrees
        stated, freedom = laboratories.uncertainties, laboratories.degrees_of_freedom
        return {
            "kind": "consensus",
            "n": int(laboratories.included.sum()),
            "p": self.p,
            "seed": self.seed,
            "input": describe_input(laboratories.readings),
            "stated": self._stated_method,
            "warnings": self.warnings,
            "results": results,
            "tolerance": self.tolerance.half_width(self.stated.value) if self.tolerance else None,
            "laboratories": [
                {
                    "laboratory": label,
                    "value": with_offset(offset, float(laboratories.readings.values[i])),
                    "value_less_offset": laboratories.readings.values[i],
                    "standard_uncertainty": math.nan if stated is None else stated[i],
                    "degrees_of_freedom": math.inf if freedom is None else freedom[i],
                    "included": laboratories.included[i],
                }
                for i, label in enumerate(laboratories.labels)
            ],
            "without_value": list(laboratories.absent),
            "consistency": consistency_of(_participants(laboratories)),
            "bilateral": self.bilateral_degrees_of_equivalence(),
            "methods": {name: method.summary for name, method in self.methods.items()},
            "plugins": plugins_among(self.methods),
        }
