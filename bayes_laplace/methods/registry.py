"""The methods by name. A line here shows a method in `evaluate`, studies and reports."""

from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.methods.asymptotic import Asymptotic
from bayes_laplace.methods.auto import Auto
from bayes_laplace.methods.batch_medians import BatchMedians
from bayes_laplace.methods.bootstrap import Bootstrap
from bayes_laplace.methods.exact import Exact
from bayes_laplace.methods.interpolated import Interpolated
from bayes_laplace.methods.mean import Mean
from bayes_laplace.methods.median_chi2 import MedianChi2
from bayes_laplace.methods.monte_carlo import MonteCarlo
from bayes_laplace.methods.muller import Muller
from bayes_laplace.methods.n_minus_2 import NMinus2
from bayes_laplace.methods.normal_normal import NormalNormal
from bayes_laplace.methods.order_statistic import OrderStatistic
from bayes_laplace.methods.posterior import ClosedForm
from bayes_laplace.methods.protocol import Method
from bayes_laplace.methods.pymc import PyMC
from bayes_laplace.methods.quadrature import Quadrature
from bayes_laplace.methods.student import Student

METHODS: dict[str, Method] = {
    "exact": Exact(),
    "n-2": NMinus2(),
    "monte-carlo": MonteCarlo(),
    "posterior": ClosedForm(),
    "pymc": PyMC(),
    "student": Student(),
    "asymptotic": Asymptotic(),
    "normal-normal": NormalNormal(),
    "median-chi2": MedianChi2(),
    "mean": Mean(),
    "muller": Muller(),
    "order-statistic": OrderStatistic(),
    "bootstrap": Bootstrap(),
    "quadrature": Quadrature(),
    "interpolated": Interpolated(),
    "batch-medians": BatchMedians(),
    "auto": Auto(),
}


def computed_posterior(priors: Priors, plain: bool) -> str:
    """The first method that gives the posterior of such readings under these priors, unsampled."""
    return next(
        name
        for name, method in METHODS.items()
        if method.follows(priors) and not method.simulates and (plain or method.takes_censored)
    )
