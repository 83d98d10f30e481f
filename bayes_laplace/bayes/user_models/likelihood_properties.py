"""What kind of likelihood and priors a user's model has, found from its graph."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pytensor
from pymc.logprob.basic import conditional_logp
from pytensor.graph.replace import vectorize_graph

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import Traits
from bayes_laplace.bayes.user_models.graph_template import Form
from bayes_laplace.bayes.user_models.model_factory import Builder
from bayes_laplace.bayes.user_models.uncompiled_model import is_flat, uncompiled

_STEPS = 1e-3 * np.sinh(np.linspace(-16, 16, 2001))  # from a reading, in mean absolute deviations
_NOT_A_DENSITY = "its likelihood is not a probability density in the readings' unit"


class _Graph:
    """The terms of a model, with the observed values as inputs beside the free variables."""

    def __init__(self, model: Any) -> None:
        self.values = {rv: rv.type(name=rv.name) for rv in model.free_RVs + model.observed_RVs}
        logs = conditional_logp(self.values)
        self.priors = [logs[self.values[rv]] for rv in model.free_RVs]
        self.likelihood = [logs[self.values[rv]] for rv in model.observed_RVs]

    def form(self, terms: list[Any]) -> Form:
        return Form(list(self.values.values()), terms)


def _integral(graph: _Graph, point: list[Floats], x: Floats) -> float:
    """Of a typical reading's likelihood over that reading, at one draw."""
    *free, reading = graph.values.values()
    batch = pytensor.tensor.matrix(dtype=reading.dtype)
    log = uncompiled([*free, batch], vectorize_graph(graph.likelihood[0], {reading: batch}))
    steps = np.abs(x - np.median(x)).mean() * _STEPS
    parts = zip(np.array_split(steps, 8), np.array_split(np.gradient(steps), 8), strict=True)
    with np.errstate(all="ignore"):
        areas = sum(w @ np.nan_to_num(np.exp(log(*point, x + at[:, None]))) for at, w in parts)
    return float(np.median(areas))


def _unlike_others(model: Any, x: Floats) -> str | None:
    if len(model.observed_RVs) != 1:
        return (
            "it observes several variables"
            if model.observed_RVs
            else "its likelihood is a potential, which need not be a density in the readings' unit"
        )
    (rv,) = model.observed_RVs
    if not rv.dtype.startswith("float") or "Censored" in type(rv.owner.op).__name__:
        return _NOT_A_DENSITY
    if not np.array_equal(uncompiled([], model.rvs_to_values[rv])(), x):
        return "what it observes is not the readings as they stand"
    return None


def traits_of(builder: Builder, x: Floats, draws: Mapping[str, Floats]) -> Traits:
    model = builder(x)
    proper = not all(map(is_flat, model.free_RVs))
    if reason := _unlike_others(model, x):
        return Traits(reason, proper)
    ours = _Graph(model)
    other = _Graph(builder(x + np.ptp(x) * np.linspace(0.01, 0.02, len(x))))
    if ours.likelihood[0].ndim != 1 or not (
        ours.form(ours.likelihood).is_same(other.form(other.likelihood))
    ):
        return Traits("each reading's likelihood depends on other readings", proper)
    names = {rv: name for name, rv in builder.variables(model).items()}
    point = [np.asarray(draws[names[rv]][0, -1], dtype=rv.dtype) for rv in model.free_RVs]
    if not abs(_integral(ours, point, x) - 1) < 0.01:
        return Traits(_NOT_A_DENSITY, proper)
    return Traits(None, proper, not ours.form(ours.priors).is_same(other.form(other.priors)))
