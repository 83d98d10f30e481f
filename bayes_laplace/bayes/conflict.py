"""Whether a prior and the readings contradict each other."""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.kernels import kernel_of_log_sigma, kernel_of_mu
from bayes_laplace.bayes.priors import Priors
from bayes_laplace.distributions.factors import Kernel
from bayes_laplace.distributions.posterior import Posterior
from bayes_laplace.distributions.samples import Samples

_COVERAGE, _RATIO = 0.99, 100
_STEPS = np.sinh(np.linspace(-8, 8, 401))


def _excludes(prior: Kernel, ends: Floats, tilt: float = 0.0) -> bool:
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


def conflicts(sample: Samples, priors: Priors) -> list[str]:
    """A warning for each prior that all but rules out what the readings alone allow."""
    median, spread = float(sample.median[0]), float(sample.spread[0])
    alone = Posterior(Samples(sample.standardised), batch_shape=())
    mu, sigma = np.array(alone.interval(_COVERAGE)), np.array(alone.sigma.interval(_COVERAGE))
    on_sigma = kernel_of_log_sigma(priors.sigma, spread)
    found = {
        "μ": _excludes(kernel_of_mu(priors.mu, median, spread), mu),
        # A prior may be vague in σ or in log σ, so the conflict must show in both.
        "σ": all(_excludes(on_sigma, np.log(sigma), tilt) for tilt in (0, -1)),
    }
    return [
        f"The prior on {name} conflicts with the readings: it all but rules out every {name} in "
        f"their own {100 * _COVERAGE:.0f} % interval. Check its numbers and their unit before you "
        "rely on a result that uses it."
        for name, conflict in found.items()
        if conflict
    ]
