"""Whether a prior and the readings contradict each other."""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.priors.densities import (
    integrated_posterior,
    kernel_of_log_sigma,
    kernel_of_mu,
)
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.closed_form.posterior import Posterior
from bayes_laplace.distributions.quadrature.factors import Kernel
from bayes_laplace.errors import NoAnswerError

# A conflict is a prior that is under a hundredth of its peak all through the readings' own 99 %
# interval. Both figures are conventions.
_COVERAGE = 0.99
_RATIO = 100
_STEPS = np.sinh(np.linspace(-8, 8, 401))  # where the peak is sought: out to 1500 prior widths
_DRAWS = 1000  # for the intervals of censored or rounded readings


def _excludes(prior: Kernel, ends: Floats, *, tilt: float = 0.0) -> bool:
    """Whether the density times e^(tilt·x) is far below its peak all through an interval.

    The prior's probability of the interval would not do: a vague prior gives little to any.
    """
    low, high = ends - prior.origin
    if high < prior.lower or low > prior.upper:
        return True
    with np.errstate(all="ignore"):
        everywhere = np.r_[low, high, prior.width * _STEPS].clip(prior.lower, prior.upper)
        peak, inside = (
            (prior.log(at) + tilt * at).max() for at in (everywhere, everywhere.clip(low, high))
        )
    return bool(inside < peak - math.log(_RATIO))


def _allowed(sample: DataSet) -> tuple[Floats, Floats]:
    """The intervals of μ − m and σ from the readings alone, in the sample's unit."""
    if sample.plain:
        alone = Posterior(sample.about_median().in_unit(sample.unit), batch_shape=())
        return np.array(alone.interval(_COVERAGE)), np.array(alone.sigma.interval(_COVERAGE))
    draws = integrated_posterior(sample, Priors()).draw_joint(_DRAWS, np.random.default_rng(0))
    mu, sigma = np.quantile(draws, [(1 - _COVERAGE) / 2, (1 + _COVERAGE) / 2], axis=1).T
    return mu / sample.unit, sigma / sample.unit


def conflicts(sample: DataSet, priors: Priors) -> list[str]:
    """A warning for each prior that all but rules out what the readings alone allow."""
    median = float(sample.median[0])
    spread = sample.unit
    try:
        mu, sigma = _allowed(sample)
    except NoAnswerError:  # alone they have no posterior
        return []
    on_sigma = kernel_of_log_sigma(priors.sigma, spread)
    found = {
        "μ": _excludes(kernel_of_mu(priors.mu, median, spread), mu),
        # A prior may be vague in σ or in log σ, so the conflict must show in both.
        "σ": all(_excludes(on_sigma, np.log(sigma), tilt=tilt) for tilt in (0, -1)),
    }
    return [
        f"The prior on {name} conflicts with the readings: it all but rules out every {name} in "
        f"their own {100 * _COVERAGE:.0f} % interval. Check its numbers and their unit before you "
        "rely on a result that uses it."
        for name, conflict in found.items()
        if conflict
    ]
