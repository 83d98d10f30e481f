"""Hettmansperger and Sheather's (1986) interval between interpolated order statistics."""

from bayes_laplace.methods.order_statistic import OrderStatistic


class Interpolated(OrderStatistic):
    summary = (
        "Order statistics interpolated to cover nearly p, for any continuous population "
        "(Hettmansperger and Sheather)."
    )

    def _inwards(self, n: int, rank: int, outer: float, inner: float, p: float) -> float:
        d, excess = rank + 1, max(outer - p, 0) / (outer - inner)
        return (n - d) * excess / (d + (n - 2 * d) * excess)
