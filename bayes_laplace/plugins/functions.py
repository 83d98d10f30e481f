"""A user's plain function as a method."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from bayes_laplace.arguments import check_name
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import InputError, NoAnswerError
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.methods.protocol.one_at_a_time import OneAtATime
from bayes_laplace.plugins.plugin import Plugin

_Answer = tuple[float, float, float, tuple[float, float] | None]
_FIELDS = ("value", "standard_uncertainty", "expanded_uncertainty", "interval")
_STUDENT_K = "The function gives no U: k is Student's t on n − 1."


class FunctionMethod(Plugin, OneAtATime):
    """`function(x[, p][, rng])` returns (value, u), (value, u, U), or a mapping or `Result`."""

    supplied = ("p", "rng")
    approximates_reference = True

    @property
    def simulates(self) -> bool:  # type: ignore[override]
        return "rng" in self.keywords

    def estimate_one(self, sample: Samples, request: Request) -> Estimates:
        estimates = Estimates.empty(1, request)
        seed, takes_p = int(request.rng.integers(1 << 62)), "p" in self.keywords
        for i, p in enumerate(request.probabilities):
            if i == 0 or takes_p:
                value, standard, expanded, ends = self._call(sample, float(p), seed)
            if ends is None and math.isnan(expanded):
                half = standard * request.student_factors(sample.n - 1)[i]
                estimates.notes = [_STUDENT_K]
            elif not takes_p:
                raise InputError(
                    f"{self.name} returns U or an interval, so it must take an argument p, the "
                    "coverage probability."
                )
            else:
                half = expanded
            reach = (half, half) if ends is None else (value - ends[0], ends[1] - value)
            estimates.below[i, 0], estimates.above[i, 0] = reach
        estimates.value[0], estimates.standard[0] = value, standard
        return estimates

    def _call(self, sample: Samples, p: float, seed: int) -> _Answer:
        given = {"p": p} if "p" in self.keywords else {}
        extra = {"rng": np.random.default_rng(seed)} if "rng" in self.keywords else {}
        try:
            returned = self.function(sample.readings[0].copy(), **given, **extra, **self.options)
        except (Exception, SystemExit) as error:
            raise NoAnswerError(f"The function raised {self.describe(error)}.") from error
        return _read_answer(returned)


def _read_answer(returned: Any) -> _Answer:
    if isinstance(returned, Mapping):
        for key in returned:
            check_name(key, _FIELDS, "key of a function's answer called")
        parts = [returned.get(key) for key in _FIELDS]
    elif hasattr(returned, "value"):
        parts = [getattr(returned, key, None) for key in _FIELDS]
    else:
        sequence = isinstance(returned, tuple | list) and len(returned) in (2, 3)
        parts = [*returned, None, None][:4] if sequence else [None] * 4
    try:
        value = float(parts[0])  # type: ignore[arg-type]
        standard, expanded = (math.nan if part is None else float(part) for part in parts[1:3])
        low, high = (math.nan, math.nan) if parts[3] is None else map(float, parts[3])
    except (TypeError, ValueError):
        raise NoAnswerError(
            f"The function returned {repr(returned)[:80]}, not (value, u), (value, u, U) or a "
            f"mapping with the keys {', '.join(_FIELDS)}."
        ) from None
    sound = not (standard <= 0 or expanded <= 0 or low >= high) and math.isfinite(value)
    if not sound or all(map(math.isnan, (standard, expanded, high - low))):
        raise NoAnswerError("The function returned no finite value with a positive uncertainty.")
    return value, standard, expanded, None if math.isnan(high - low) else (low, high)
