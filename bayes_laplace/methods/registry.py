"""The methods by name. A line here shows a method in `evaluate`, studies and reports."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from bayes_laplace.checks import check_name
from bayes_laplace.errors import InputError
from bayes_laplace.methods.asymptotic import Asymptotic
from bayes_laplace.methods.bootstrap import Bootstrap
from bayes_laplace.methods.exact import Exact
from bayes_laplace.methods.mean import Mean
from bayes_laplace.methods.median_chi2 import MedianChi2
from bayes_laplace.methods.monte_carlo import MonteCarlo
from bayes_laplace.methods.muller import Muller
from bayes_laplace.methods.n_minus_2 import NMinus2
from bayes_laplace.methods.normal_normal import NormalNormal
from bayes_laplace.methods.order_statistic import OrderStatistic
from bayes_laplace.methods.plugin import Plugin
from bayes_laplace.methods.plugin_file import MODEL, PluginFile, names_a_file
from bayes_laplace.methods.posterior import ClosedForm
from bayes_laplace.methods.protocol import Method
from bayes_laplace.methods.pymc import PyMC
from bayes_laplace.methods.quadrature import Quadrature
from bayes_laplace.methods.student import Student
from bayes_laplace.methods.user_function import FunctionMethod
from bayes_laplace.methods.user_model import ModelMethod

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
}

MethodLike = str | os.PathLike[str] | Callable[..., Any] | Plugin


def plugin_from(file: PluginFile, options: Mapping[str, Any] | None = None) -> Plugin:
    return (ModelMethod if file.entry == MODEL else FunctionMethod)(file, options)


def resolve(
    method: MethodLike, folder: Path = Path(), options: Mapping[str, Any] | None = None
) -> tuple[str, Method]:
    """The name to show, and the method, for a built-in name, a Python file or a function."""
    if isinstance(method, os.PathLike):
        method = os.fspath(method)
    if isinstance(method, str) and not names_a_file(method):
        return check_name(method, METHODS, "method"), METHODS[method]
    if isinstance(method, str):
        method = plugin_from(PluginFile.read(method, folder), options)
    elif callable(method):
        method = FunctionMethod(method, options)
    elif not isinstance(method, Plugin):
        raise InputError(f"A method is a name, a Python file or a function, not {method!r}.")
    elif options:
        method = type(method)(method.code, {**method.options, **options})
    # A user's `mean` must not pass for the built-in one.
    return f"user:{method.name}" if method.name in METHODS else method.name, method.check()
