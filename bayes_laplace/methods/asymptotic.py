"""The large-sample limit."""

import math

from bayes_laplace.distributions.standard import StudentT
from bayes_laplace.distributions.sums.convolution import Scaled
from bayes_laplace.methods.protocol import Request
from bayes_laplace.methods.protocol.by_size import CoefficientMethod, Coefficients


class Asymptotic(CoefficientMethod):
    summary = "u = s/√n, with k from the normal distribution."

    def coefficients(self, n: int, request: Request, spread: float = 1.0) -> Coefficients:
        standard = n**-0.5
        normal = Scaled(StudentT(math.inf), standard)
        return Coefficients(standard, normal.isf(request.tails), distribution=normal)
