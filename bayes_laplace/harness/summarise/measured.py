"""A simulated number with its noise, and the figure of a row that is made of such numbers."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TypeAlias

import numpy as np

from bayes_laplace.arrays import Record
from bayes_laplace.harness.summarise.noise import Noise

# The scales of a mean: it is of the figure's logarithm, of the figure itself, or of its square.
LOGARITHM = "logarithm"
PLAIN = "plain"
ROOT = "root"
_LARGEST_LOGARITHM = 700  # exp overflows from 709.8


@dataclass(frozen=True)
class Measured:
    """The figure `offset + factor·f(mean)`, where f is exp, the identity or √, by its `scale`."""

    mean: float
    noises: tuple[Noise, ...] = ()  # independent of each other
    scale: str = PLAIN
    factor: float = 1.0
    offset: float = 0.0
    absolute: bool = False  # the mean's size counts, not its sign

    @classmethod
    def positive(cls, value: float, *noises: Noise) -> "Measured":
        """A positive figure, from the noises of its logarithm."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return cls(float(np.log(value)), noises, scale=LOGARITHM)

    @classmethod
    def from_dict(cls, record: Record) -> "Measured":
        noises = tuple(Noise(**noise) for noise in record["noises"])
        return cls(**{**record, "noises": noises})

    def _figure(self, mean: float) -> float:
        if self.scale == LOGARITHM:
            mean = math.inf if mean > _LARGEST_LOGARITHM else math.exp(mean)
        elif self.scale == ROOT:
            mean = math.sqrt(max(mean, 0))
        return self.offset + self.factor * mean

    @property
    def value(self) -> float:
        return self._figure(abs(self.mean) if self.absolute else self.mean)

    @property
    def error(self) -> float:
        """The standard error, by the delta method: factor·f′(mean)·√Σ error²."""
        if not math.isfinite(self.mean):
            return math.nan
        error = self.factor * math.hypot(*(noise.error for noise in self.noises))
        if self.scale == ROOT:
            return error / (2 * math.sqrt(self.mean)) if error else 0.0
        return error * math.exp(self.mean) if self.scale == LOGARITHM else error

    def limits(self, tail: float) -> tuple[float, float]:
        """The true figure lies below the first, or above the second, with the chance `tail` each.

        On each side the noises' reaches are added in quadrature, and the limit is then put through
        f. That is exact for one noise, or for several normal ones.
        """
        reaches = [noise.reach(tail) for noise in self.noises]
        low = self.mean - math.hypot(*(down for down, _ in reaches))
        high = self.mean + math.hypot(*(up for _, up in reaches))
        if self.absolute:
            smallest = max(low, -high, 0)
            largest = max(high, -low)
            return self._figure(smallest), self._figure(largest)
        return self._figure(low), self._figure(high)

    def over(self, other: "Measured") -> "Measured":
        """The ratio of two positive figures that were simulated apart, each on the log scale."""
        inverse = tuple(noise.times(-1) for noise in other.noises)
        mean = self.mean - other.mean if math.isfinite(self.mean + other.mean) else math.nan
        return Measured(mean, self.noises + inverse, scale=LOGARITHM)

    def as_delta(self, nominal: float = 1.0) -> "Measured":
        """100·(figure − nominal): per cent for a ratio, and percentage points for a share."""
        return replace(self, factor=100 * self.factor, offset=100 * (self.offset - nominal))


@dataclass(frozen=True)
class Figure:
    """A row's value and its δ. Where there are several measures of either, the largest counts."""

    value: Sequence[Measured] = ()
    delta: Sequence[Measured] = ()
    reference_value: float = math.nan
    details: Record = field(default_factory=dict)

    @classmethod
    def against(cls, measured: Measured, nominal: float) -> "Figure":
        """A figure whose δ is taken from a nominal value."""
        return cls(value=[measured], delta=[measured.as_delta(nominal)], reference_value=nominal)

    def fields(self) -> Record:
        """As a row holds it. Its `evidence` is what a verdict makes its intervals from."""
        found: Record = {
            "reference_value": self.reference_value,
            "details": dict(self.details),
            "evidence": {},
        }
        for name, error_name, parts in (
            ("value", "error", self.value),
            ("delta", "delta_error", self.delta),
        ):
            if not parts or any(math.isnan(part.mean) for part in parts):
                continue
            largest = max(parts, key=lambda part: part.value)
            found[name] = largest.value
            found[error_name] = largest.error
            if all(math.isfinite(part.error) and part.noises for part in parts):
                found["evidence"][name] = [asdict(part) for part in parts]
        noises = [noise for part in self.value for noise in part.noises]
        if any(None in (noise.under, noise.over) for noise in noises):
            found["details"]["unbounded"] = True
        if math.isinf(found.get("value", 0)):
            found["details"]["infinite"] = True
        return found


Figures: TypeAlias = dict[tuple[str, float | None], Figure]  # by quantity and p


def coefficient_names(probabilities: Sequence[float]) -> list[tuple[str, float | None]]:
    """The keys of u, of U at each p and of k at each p, in the order that they are computed in."""
    return [("u", None), *(("U", p) for p in probabilities), *(("k", p) for p in probabilities)]
