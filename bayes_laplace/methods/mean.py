"""The GUM's Type A evaluation (JCGM 100, 4.2)."""

import math

from bayes_laplace.data_set import DataSet
from bayes_laplace.methods.protocol import Estimates, Method, Request


class Mean(Method):
    summary = "The GUM's mean, with u = S/√n and k from Student's t on n − 1 degrees of freedom."
    gives_distribution = True
    uses_median = False

    def estimate(self, samples: DataSet, request: Request) -> Estimates:
        value = samples.median + samples.deviations.mean(axis=1)
        standard = samples.spread * samples.standardised.std(axis=1, ddof=1) / math.sqrt(samples.n)
        return Estimates.student(value, standard, samples.n, request)
