"""The exact distribution of τ = (μ − m)/s."""

from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.methods.protocol import Request
from bayes_laplace.methods.protocol.by_size import CoefficientMethod, Coefficients


class Exact(CoefficientMethod):
    summary = "The median, with u and U from the exact distribution of τ = (μ − m)/s."
    reference = None
    is_preferred = True

    def coefficients(self, n: int, request: Request, spread: float = 1.0) -> Coefficients:
        return Coefficients.of(Pivot(n), request)
