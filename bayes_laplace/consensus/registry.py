"""The consensus methods by name. A function's docstring is its description in reports."""

from collections.abc import Callable

from bayes_laplace.consensus.hierarchical import hierarchical_laplace
from bayes_laplace.consensus.means import dersimonian_laird, mean, weighted_mean
from bayes_laplace.consensus.medians import median, weighted_median
from bayes_laplace.consensus.monte_carlo import monte_carlo_median
from bayes_laplace.consensus.protocol import Participants, Reference
from bayes_laplace.methods.protocol import Request

CONSENSUS_METHODS: dict[str, Callable[[Participants, Request], Reference]] = {
    "median": median,
    "weighted-median": weighted_median,
    "mean": mean,
    "weighted-mean": weighted_mean,
    "dersimonian-laird": dersimonian_laird,
    "monte-carlo-median": monte_carlo_median,
    "hierarchical-laplace": hierarchical_laplace,
}
NEED_NO_UNCERTAINTIES = ("median", "mean")
