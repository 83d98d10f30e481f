"""Means over data sets, with what their terms and the rare data sets show of their noise."""

import math
from dataclasses import dataclass, field

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.harness.summarise.measured import PLAIN, ROOT, Measured
from bayes_laplace.harness.summarise.noise import Noise

_FEW = 70
_RAREST = 4  # the last rare data sets, which show whether the mean has settled
_SETTLED = 0.05  # the share of the mean that they may hold


def standard_error(values: Floats) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values))) if len(values) > 1 else math.nan


def _hill(terms: Floats, count: int) -> float:
    """Hill's estimate of 1/(tail index) from the largest terms. From ½, no variance exists."""
    top = np.sort(np.abs(terms))[-count - 1 :]
    return float(np.log(top[1:] / top[0]).mean()) if top[0] > 0 else 0.0


def lacks_variance(terms: Floats, in_doubt: bool) -> bool:
    """Whether the tails show that, or with `in_doubt` whether they fail to rule it out."""
    count = min(len(terms) - 1, max(20, math.isqrt(len(terms))))
    if in_doubt:
        return 2 * _hill(terms, count) > 1 - 2 / math.sqrt(count)
    return len(terms) >= 400 and 2 * _hill(terms, count) > 1 + 2 / math.sqrt(count)


@dataclass(frozen=True)
class Averaging:
    """Terms are those of `count` data sets, then those of the rare ones, which no mean includes."""

    count: int
    chances: Floats = field(default_factory=lambda: np.empty(0))  # that each rare one stands for

    def mean(self, terms: Floats) -> float:
        return float(terms[: self.count].mean())

    def measured(
        self, terms: Floats, scale: str = PLAIN, bounds: tuple[float, float] | None = None
    ) -> Measured:
        """`bounds` are the least and the most that a term can be, where that is known."""
        mean = self.mean(terms)
        if not math.isfinite(mean):
            return Measured(mean, scale=scale)
        room = bounds and (mean - bounds[0], bounds[1] - mean)
        stretch = (1.0, self._stretch(terms) if scale == ROOT else 1.0)
        return Measured(mean, (self.noise(terms - mean, room, stretch),), scale)

    def ratio(self, upper: Floats, lower: Floats, power: float = 1.0) -> Measured:
        """(mean of upper/mean of lower)^power, from the paired differences of their terms."""
        first, second = self.mean(upper), self.mean(lower)
        if not (0 < first < math.inf and 0 < second < math.inf):
            return Measured(math.nan)
        stretch = self._stretch(lower), self._stretch(upper)
        noise = self.noise(upper / first - lower / second, None, stretch).times(power)
        return Measured.positive((first / second) ** power, noise)

    def _stretch(self, terms: Floats) -> float:
        """How much further than the largest an unseen positive term lies, in a Pareto tail."""
        seen = terms[: self.count]
        weight = _hill(seen, min(max(3, math.isqrt(self.count)), self.count - 1))
        # A handful of squares can all be small, and then show nothing of their tail.
        few = _FEW / self.count * seen.std() / (seen.mean() or 1)
        return max(1 / max(1 - weight, 0.1), few)

    def noise(
        self,
        influences: Floats,
        room: tuple[float, float] | None = None,
        stretch: tuple[float, float] = (1.0, 1.0),
    ) -> Noise:
        seen, rare = influences[: self.count], influences[self.count :]
        if self.count < 2 or not np.isfinite(seen).all():
            return Noise(math.nan)
        centre = seen.mean()
        seen, rare = np.sort(seen - centre), np.nan_to_num(rare - centre, posinf=1e99, neginf=-1e99)
        size = float(np.abs(seen).max()) or 1.0  # so that cubes stay finite
        deviation = float((seen / size).std())
        skew = float(((seen / size) ** 3).mean() / deviation**3) if deviation else 0.0
        under, over = (
            limit if math.isfinite(limit) else self._unseen(side, others, size * deviation, factor)
            for limit, side, others, factor in zip(
                room or (math.inf,) * 2, (-seen[::-1], seen), (-rare, rare), stretch, strict=True
            )
        )
        return Noise(size * standard_error(seen / size), self.count, skew, under, over)

    def _unseen(
        self, ordered: Floats, rare: Floats, deviation: float, stretch: float
    ) -> float | None:
        """The mean of the terms above the one that `count` data sets are expected to reach."""
        top = ordered[-max(3, math.isqrt(self.count)) - 1 :]
        unseen = float(max(top[-1] + max((top[1:] - top[0]).mean(), deviation), stretch * top[-1]))
        if not rare.size:
            return unseen
        shares = self.chances * rare.clip(min=0)
        if shares[-_RAREST:].sum() > _SETTLED * (np.abs(ordered).mean() + shares.sum()):
            return None
        # Rare data sets are picked without regard to sign, so half of them may be wasted.
        mean = min(2 * shares.sum(), self.chances @ np.abs(rare)) / self.chances.sum()
        return max(unseen, float(mean))
