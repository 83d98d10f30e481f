"""Evaluate and validate the uncertainty of a median.

The names below are the public interface; every module beneath is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bayes_laplace.cache_folders import replace_unwritable_folders
from bayes_laplace.errors import InputError, NoAnswerError

if TYPE_CHECKING:
    from bayes_laplace.api.checking import check
    from bayes_laplace.api.comparisons import reference_values
    from bayes_laplace.api.differences import difference
    from bayes_laplace.api.formulas import propagate
    from bayes_laplace.api.lines import line
    from bayes_laplace.api.medians import covariance, mac, mad, weighted_median
    from bayes_laplace.api.models import pymc_model
    from bayes_laplace.api.readings import compare, evaluate, posterior, table
    from bayes_laplace.api.studies import validate, write_data_sets
    from bayes_laplace.distributions.exact.pivot import pivot
    from bayes_laplace.distributions.exact.sample_median import sample_median
    from bayes_laplace.evaluation.result import Result
    from bayes_laplace.harness.studies.study import Study

__all__ = [
    "InputError",
    "NoAnswerError",
    "Result",
    "Study",
    "check",
    "compare",
    "covariance",
    "difference",
    "evaluate",
    "line",
    "mac",
    "mad",
    "pivot",
    "posterior",
    "propagate",
    "pymc_model",
    "reference_values",
    "sample_median",
    "table",
    "validate",
    "weighted_median",
    "write_data_sets",
]

# Searched in this order, lightest first, so that a name costs no more imports than it must.
_HOMES = (
    "distributions.exact.sample_median",
    "distributions.exact.pivot",
    "api.readings",
    "api.differences",
    "api.lines",
    "api.models",
    "api.medians",
    "api.formulas",
    "api.comparisons",
    "api.studies",
    "api.checking",
)

# Before anything can import PyMC or matplotlib: a command, a user's model file or a worker.
replace_unwritable_folders()


def __getattr__(name: str) -> Any:
    """Imports a public name when it is first asked for."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"{__name__}.{home}") for home in _HOMES)
    globals()[name] = next(getattr(module, name) for module in modules if hasattr(module, name))
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
