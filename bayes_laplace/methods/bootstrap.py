"""SciPy's bootstrap of the median."""

from dataclasses import replace

import numpy as np

from bayes_laplace.data_set import NO_SPREAD, DataSet
from bayes_laplace.distributions.sums.convolution import Drawn, Scaled
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.methods.protocol.draws import summarise
from bayes_laplace.methods.protocol.one_at_a_time import OneAtATime

_RESAMPLES = 9999  # SciPy's default
_READINGS_IN_BATCH = 1_000_000  # resampled at once, which bounds the memory
_FEWEST_TO_COVER = 10  # the least n in docs/methods.md's table of coverage


class Bootstrap(OneAtATime):
    summary = f"The median, with SciPy's percentile bootstrap ({_RESAMPLES} resamples)."
    largest_by_default = 10_000
    simulates = gives_distribution = resists_outliers = True

    def estimate_one(self, sample: DataSet, request: Request) -> Estimates:
        from scipy import stats

        spread = float(sample.spread[0])
        if spread == 0:
            raise NoAnswerError(NO_SPREAD)
        # Not BCa, SciPy's default: the jackknife that it rests on fails for a median.
        medians = stats.bootstrap(
            (sample.standardised[0],),
            np.median,
            n_resamples=_RESAMPLES,
            batch=max(1, _READINGS_IN_BATCH // sample.n),
            method="percentile",
            rng=request.rng,
        ).bootstrap_distribution
        found = summarise(medians, request.tails)
        if (found.low == found.high).any():
            raise NoAnswerError("Ties make nearly every resampled median the same.")
        estimates = Estimates(
            value=sample.median,
            standard=np.array([spread * found.standard]),
            below=-spread * found.low[:, None],
            above=spread * found.high[:, None],
        )
        estimates.about_value = Scaled(Drawn(medians, chained=False), spread)
        estimates.notes += found.notes
        if sample.n < _FEWEST_TO_COVER:
            estimates.notes.append(
                "With so few readings the bootstrap's interval covers too little."
            )
        estimates.errors = replace(found.errors, value=0.0).scaled(spread)
        estimates.details["resamples"] = _RESAMPLES
        return estimates
