"""The second step of a cell: a method's answer to each data set."""

from dataclasses import dataclass, field

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.samples import NO_SPREAD, Samples
from bayes_laplace.harness.generate.data_sets import DataSets
from bayes_laplace.methods.protocol import Estimates, Method, Request


@dataclass(frozen=True)
class Replications:
    """One row for each data set."""

    estimates: Estimates
    columns: dict[str, Floats] = field(default_factory=dict)  # what a check adds, such as ranks
    # Of a sampled posterior, where a check needs more than its summary: (μ − m)/s by chain.
    draws: dict[int, Floats] = field(default_factory=dict)
    moments_below: float = np.inf  # the order from which that posterior has no moments


def analyse_readings(method: Method, data: DataSets, request: Request) -> Replications:
    """Readings that are all equal go to no method."""
    level = np.ptp(data.readings, axis=1) == 0
    if not level.any():
        return Replications(method.estimate(Samples(data.readings), request))
    estimates, kept = Estimates.empty(len(data), request), np.flatnonzero(~level)
    if kept.size:
        found = method.estimate(Samples(data.readings[kept]), request)
        for name in ("value", "standard", "below", "above"):
            getattr(estimates, name)[..., kept] = getattr(found, name)
        estimates.failures = {int(kept[row]): why for row, why in found.failures.items()}
        estimates.flags = {int(kept[row]): why for row, why in found.flags.items()}
        estimates.notes, estimates.sampling = found.notes, found.sampling
        estimates.errors = found.errors
    estimates.failures |= dict.fromkeys(np.flatnonzero(level).tolist(), NO_SPREAD)
    return Replications(estimates)
