"""Warnings as records, so that no code has to read one's prose to learn what it is about."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bayes_laplace.records.envelope import WarningRecord

# An interval that misses more often than it holds is of no use, while 0.01, 0.05 and 0.1 are the
# usual significance levels.
_LEAST_USEFUL_PROBABILITY = 0.5


@dataclass(frozen=True)
class Caveat:
    """One warning.

    Attributes
    ----------
    kind
        What it is about, such as "serial-correlation". Unlike the text, it does not change.
    text
        What the user reads.
    methods
        Those that rely on what it doubts. It is empty where the warning concerns them all.
    figures
        The numbers and names behind the text.
    """

    kind: str
    text: str
    methods: tuple[str, ...] = ()
    figures: Mapping[str, Any] = field(default_factory=dict)

    def of_part(self, label: str, **figures: Any) -> "Caveat":
        """The same warning, said of one series or one formula among several."""
        return replace(self, text=f"{label}: {self.text}", figures={**self.figures, **figures})

    @classmethod
    def from_dict(cls, record: WarningRecord) -> "Caveat":
        return cls(record["kind"], record["text"], tuple(record["methods"]), record["figures"])

    def to_dict(self) -> WarningRecord:
        return {
            "kind": self.kind,
            "methods": list(self.methods),
            "figures": dict(self.figures),
            "text": self.text,
        }


def texts(caveats: Iterable[Caveat]) -> list[str]:
    return [caveat.text for caveat in caveats]


def records(caveats: Iterable[Caveat]) -> list[WarningRecord]:
    return [caveat.to_dict() for caveat in caveats]


def issue(caveats: Iterable[Caveat]) -> None:
    """As Python warnings at the caller of a public function that returns no list of them."""
    for caveat in caveats:
        warnings.warn(caveat.text, UserWarning, stacklevel=3)


def of_probabilities(probabilities: Iterable[float]) -> list[Caveat]:
    """A warning for each coverage probability that looks like a significance level."""
    return [
        Caveat(
            "low-probability",
            f"p = {p:g} asks for limits that hold only {100 * p:.10g} % of the time. p is the "
            f"coverage probability, not a significance level: did you mean {1 - p:.10g}?",
            figures={"p": p, "likely_meant": 1 - p},
        )
        for p in dict.fromkeys(probabilities)
        if p < _LEAST_USEFUL_PROBABILITY
    ]
