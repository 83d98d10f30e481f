"""The consensus methods by name."""

from bayes_laplace.consensus.methods.algorithm_a import winsorised_mean
from bayes_laplace.consensus.methods.hierarchical import (
    hierarchical_laplace,
    hierarchical_quadrature,
)
from bayes_laplace.consensus.methods.means import mean, weighted_mean
from bayes_laplace.consensus.methods.medians import (
    median,
    of_few_results,
    of_weights,
    weighted_median,
    weighted_sign,
)
from bayes_laplace.consensus.methods.monte_carlo import monte_carlo_median
from bayes_laplace.consensus.methods.protocol import ConsensusMethod
from bayes_laplace.consensus.methods.random_effects import (
    dersimonian_laird,
    knapp_hartung,
    paule_mandel,
)
from bayes_laplace.consensus.methods.user_function import UsersConsensus
from bayes_laplace.plugins.resolving import Registry

CONSENSUS_METHODS = {
    "median": ConsensusMethod(
        median, is_median=True, needs_uncertainties=False, caveat=of_few_results
    ),
    "weighted-median": ConsensusMethod(
        weighted_median, is_median=True, is_weighted=True, caveat=of_weights
    ),
    "mean": ConsensusMethod(mean, needs_uncertainties=False),
    "weighted-mean": ConsensusMethod(weighted_mean, is_weighted=True, allows_effects=False),
    "dersimonian-laird": ConsensusMethod(dersimonian_laird),
    "monte-carlo-median": ConsensusMethod(monte_carlo_median, simulates=True, allows_effects=False),
    "hierarchical-laplace": ConsensusMethod(
        hierarchical_laplace,
        samples=True,
        simulates=True,
        is_slow=True,
        checked_by="hierarchical-quadrature",
    ),
    "weighted-sign": ConsensusMethod(weighted_sign, is_median=True, is_weighted=True),
    "knapp-hartung": ConsensusMethod(knapp_hartung),
    "paule-mandel": ConsensusMethod(paule_mandel),
    "algorithm-a": ConsensusMethod(winsorised_mean, needs_uncertainties=False),
    "hierarchical-quadrature": ConsensusMethod(hierarchical_quadrature, is_slow=True),
}
OF_COMPARISONS = Registry("consensus method", CONSENSUS_METHODS, lambda _: UsersConsensus)
