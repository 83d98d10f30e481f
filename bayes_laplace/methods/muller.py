"""Müller's uncertainty of the median (J. Res. NIST 105, 551, 2000)."""

import numpy as np

from bayes_laplace.data_set import DataSet
from bayes_laplace.methods.protocol import Estimates, Method, Request
from bayes_laplace.robust.medians import ZERO_MAD, is_zero_mad, muller_factor


class Muller(Method):
    summary = "The median, with Müller's u = C·MAD/√(n − 1) and k from Student's t."
    gives_distribution = resists_outliers = True

    def estimate(self, samples: DataSet, request: Request) -> Estimates:
        constant = request.settings.muller_constant
        mad = np.median(np.abs(samples.deviations), axis=1)
        standard = muller_factor(samples.n, constant) * mad
        estimates = Estimates.student(samples.median, standard, samples.n, request)
        estimates.withhold(is_zero_mad(mad, samples.spread, samples.median), ZERO_MAD)
        estimates.details = {"constant": constant, "mad": float(mad[0])}
        estimates.notes.append(
            f"C = {constant:.4g}. Müller gives no k: this one is Student's t on n − 1."
        )
        return estimates
