"""The exact distribution of τ = (μ − m)/s."""

from bayes_laplace.distributions.pivot import Pivot
from bayes_laplace.methods.coefficients import CoefficientMethod, Coefficients
from bayes_laplace.methods.protocol import Request


class Exact(CoefficientMethod):
    summary = "The median, with u and U from the exact distribution of τ = (μ − m)/s."
    reference = None

    def coefficients(self, n: int, request: Request, spread: float = 1.0) -> Coefficients:
        return Coefficients.of(Pivot(n), request)
