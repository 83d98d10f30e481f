"""The large-sample limit."""

from scipy import special

from bayes_laplace.methods.protocol import Request
from bayes_laplace.methods.protocol.by_size import CoefficientMethod, Coefficients


class Asymptotic(CoefficientMethod):
    summary = "u = s/√n, with k from the normal distribution."

    def coefficients(self, n: int, request: Request, spread: float = 1.0) -> Coefficients:
        return Coefficients(n**-0.5, -special.ndtri(request.tails) * n**-0.5)
