"""Cox's procedure B for key comparisons, with an interval of equal tails."""

import numpy as np

from bayes_laplace.consensus.protocol import Participants, Reference
from bayes_laplace.distributions.simulation import check_simulation
from bayes_laplace.methods.draws import summarise
from bayes_laplace.methods.protocol import Estimates, Request

_RESULTS_IN_BATCH = 1 << 18


def monte_carlo_median(participants: Participants, request: Request) -> Reference:
    """The mean of the medians of results redrawn from normals with their own u (Cox's B)."""
    u, trials = participants.uncertainties, request.settings.trials
    check_simulation(participants.n, trials)
    centre, unit = float(np.median(participants.values)), float(np.median(u))
    x, u = (participants.values - centre) / unit, u / unit
    medians = np.empty(trials)
    products, sums, squares = np.zeros((3, participants.n))
    rows = max(1, _RESULTS_IN_BATCH // participants.n)
    for start in range(0, trials, rows):
        noise = u * request.rng.standard_normal((min(rows, trials - start), participants.n))
        medians[start : start + rows] = batch = np.median(x + noise, axis=1)
        products += np.einsum("i,ij->j", batch, noise)
        sums += noise.sum(axis=0)
        squares += (noise**2).sum(axis=0)
    found = summarise(medians, request.tails)
    below, above = unit * np.array([found.mean - found.low, found.high - found.mean])[..., None]
    value, standard = np.array([[centre + unit * found.mean], [unit * found.standard]])
    estimates = Estimates(value, standard, below, above, list(found.notes))
    estimates.errors, estimates.details["trials"] = found.errors.scaled(unit), trials
    # Variances come from the same draws: for a laboratory that is nearly always the median,
    # they cancel against the covariance and leave no simulation noise behind.
    moments = np.array([products - found.mean * sums, squares - sums**2 / trials])
    covariances, variances = unit**2 * moments / (trials - 1)
    return Reference(estimates, covariances, own_variances=variances)
