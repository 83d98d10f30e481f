"""The Monte Carlo noise of a mean, and how far the true mean may lie from it.

A mean of few or skewed terms usually falls short, and its standard error with it. So each limit
is a quantile of the Bayesian bootstrap of the terms together with one more, as extreme as an
unseen one may be (Gaffke's bound; for terms of 0 and 1 it is Clopper and Pearson's). A gamma
distribution with the same three moments stands in for the bootstrap.
"""

import math
from dataclasses import dataclass, replace

from scipy import special


@dataclass(frozen=True)
class Noise:
    error: float  # the standard error
    count: float = 1e12  # of terms
    skew: float = 0.0  # of one term
    # How far below and above the mean an unseen term may lie; None where nothing limits it.
    under: float | None = 0.0
    over: float | None = 0.0
    degrees: float | None = None  # of freedom of the error, if not count − 1
    successes: int | None = None  # where the mean is a share

    def times(self, factor: float) -> "Noise":
        under, over = (x and x * abs(factor) for x in (self.under, self.over))
        if factor < 0:
            under, over = over, under
        skew = math.copysign(1, factor) * self.skew
        return replace(self, error=self.error * abs(factor), skew=skew, under=under, over=over)

    def reach(self, tail: float) -> tuple[float, float]:
        """The true mean lies further below, or further above, with this probability each."""
        if self.successes is not None:
            hits, misses = self.successes, self.count - self.successes
            low = special.betaincinv(hits, misses + 1, tail) if hits else 0
            high = special.betainccinv(hits + 1, misses, tail) if misses else 1
            return float(hits / self.count - low), float(high - hits / self.count)
        return self.times(-1)._reach_up(tail), self._reach_up(tail)

    def _reach_up(self, tail: float) -> float:
        if self.over is None:
            return math.inf
        count, total = self.count, self.count + 1
        deviation = self.error * math.sqrt(count - 1)
        if not (unit := max(deviation, self.over)):
            return 0.0
        extreme, deviation = self.over / unit, deviation / unit
        shift = extreme / total
        second = (count * deviation**2 + extreme**2) / total - shift**2
        third = (count * self.skew * deviation**3 + extreme**3) / total
        third -= 3 * shift * second + shift**3
        skew = 2 * third / second**1.5 * math.sqrt(total + 1) / (total + 2)
        normal = score = -float(special.ndtri(tail))
        # The short tail of a skewed mean is not trusted: the skew is itself an estimate.
        if skew > 1e-4:
            shape = 4 / skew**2
            score = (float(special.gammainccinv(shape, tail)) - shape) / math.sqrt(shape)
        student = -float(special.stdtrit(self.degrees or count - 1, tail))
        return unit * (shift + math.sqrt(second / (total + 1)) * (score + student - normal))
