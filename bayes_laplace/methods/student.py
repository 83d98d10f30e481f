"""The n − 2 approximation's u with Student's coverage factor."""

from bayes_laplace.distributions.standard import StudentT
from bayes_laplace.distributions.sums.convolution import Scaled
from bayes_laplace.methods.n_minus_2 import approximating_median
from bayes_laplace.methods.protocol import Request
from bayes_laplace.methods.protocol.by_size import CoefficientMethod, Coefficients


class Student(CoefficientMethod):
    summary = "u of the n − 2 approximation, with k from Student's t on n − 1 degrees of freedom."

    def coefficients(self, n: int, request: Request, spread: float = 1.0) -> Coefficients:
        standard = approximating_median(n).std()
        student = Scaled(StudentT(n - 1), standard)
        return Coefficients(standard, student.isf(request.tails), distribution=student)
