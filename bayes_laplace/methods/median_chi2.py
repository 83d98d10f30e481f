"""Bain and Engelhardt's median over χ², as Dorozhovets (2024) reports it."""

from bayes_laplace.distributions.median_over_gamma import MedianOverGamma
from bayes_laplace.methods.coefficients import CoefficientMethod, Coefficients
from bayes_laplace.methods.protocol import Request


class MedianChi2(CoefficientMethod):
    summary = "τ as the sample median over an independent χ² variable (Bain and Engelhardt)."

    def coefficients(self, n: int, request: Request, spread: float = 1.0) -> Coefficients:
        return Coefficients.of(MedianOverGamma(n), request)
