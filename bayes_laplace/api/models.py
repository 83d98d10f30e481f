"""Users' PyMC models as methods."""

from collections.abc import Callable
from os import PathLike, fspath
from typing import Any

from bayes_laplace.plugins.models import ModelMethod
from bayes_laplace.plugins.source import MODEL, PluginFile


def pymc_model(model: Callable[..., object] | str | PathLike[str], **options: Any) -> ModelMethod:
    """A PyMC model as a method for `evaluate`, `compare` and studies.

    `model` is a function `model(x, **options)` that declares PyMC variables, with the
    measurand named `mu`, or a Python file that defines one. Such a file is code, and is run.
    """
    code = model if callable(model) else PluginFile.read(fspath(model), entry=MODEL)
    return ModelMethod(code, options)
