"""The evaluation of a comparison: reference values side by side, and each laboratory judged."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from bayes_laplace.arrays import Record, Seed
from bayes_laplace.checks import check_name
from bayes_laplace.consensus.cautions import cautions, consistency_of
from bayes_laplace.consensus.equivalence import Tolerance, bilateral, unilateral
from bayes_laplace.consensus.protocol import Participants, Reference
from bayes_laplace.consensus.registry import CONSENSUS_METHODS, NEED_NO_UNCERTAINTIES
from bayes_laplace.errors import InputError, NoAnswerError
from bayes_laplace.methods.protocol import Estimates, Request, Settings, draw_entropy, named_rng
from bayes_laplace.methods.result import Result, with_offset
from bayes_laplace.methods.results import Results
from bayes_laplace.methods.side_by_side import against
from bayes_laplace.provenance import describe_input
from bayes_laplace.reading import Laboratories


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


def exclude(laboratories: Laboratories, labels: Iterable[str]) -> Laboratories:
    named = {check_name(str(label), laboratories.everyone, "laboratory") for label in labels}
    kept = np.array([label not in named for label in laboratories.labels])
    return replace(laboratories, included=laboratories.included & kept)


def reference_values(
    laboratories: Laboratories,
    methods: Sequence[str] | None,
    reference: str | None,
    p: float,
    settings: Settings,
    rng: Seed,
) -> tuple[list[Result], dict[str, Reference], str]:
    """Each method's result and reference value, and the name of the one that judges."""
    participants, entropy = _participants(laboratories), draw_entropy(rng)
    if methods is None:
        methods = list(NEED_NO_UNCERTAINTIES if participants.stated is None else CONSENSUS_METHODS)
    asked = [*methods, reference] if reference else methods
    names = [check_name(name, CONSENSUS_METHODS, "consensus method") for name in asked]
    if not names:
        raise InputError("Name at least one method.")
    found: dict[str, Reference] = {}

    def estimate(name: str) -> Estimates:
        request = Request(np.array([p]), named_rng(entropy, name), settings)
        found[name] = CONSENSUS_METHODS[name](participants, request)
        return found[name].estimates

    offset = laboratories.readings.offset
    results = {n: Result.attempt(n, p, offset, partial(estimate, n)) for n in dict.fromkeys(names)}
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
    laboratories: Laboratories
    p: float
    tolerance: Tolerance | None
    seed: int | None

    @property
    def stated(self) -> Result:
        return self[self.reference]

    def degrees_of_equivalence(self, method: str | None = None) -> list[Record]:
        """Each laboratory's difference from a method's value; by default the stated one's."""
        result = self[method or self.reference]
        if result.method not in self.references:
            raise NoAnswerError(result.unavailable)
        return unilateral(self.laboratories, self.references[result.method], self.p, self.tolerance)

    def bilateral_degrees_of_equivalence(self) -> list[Record]:
        return bilateral(self.laboratories, self.p)

    @property
    def warnings(self) -> list[str]:
        found = cautions(
            self.laboratories, _participants(self.laboratories), self.references, self.reference
        )
        return super().warnings + found

    def _record(self, figures: bool) -> Record:
        laboratories, offset = self.laboratories, self.laboratories.readings.offset
        summary = self._results_record()
        for result in summary["results"]:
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
            **summary,
            "tolerance": self.tolerance and self.tolerance.half_width(self.stated.value),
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
            "methods": {r.method: CONSENSUS_METHODS[r.method].__doc__ for r in self.results},
        }
