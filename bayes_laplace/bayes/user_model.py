"""A user's PyMC model of readings, in the readings' own units."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pymc as pm
import pytensor

from bayes_laplace.bayes.fit import Effort, Fit
from bayes_laplace.bayes.prior_predictive import PriorPredictive
from bayes_laplace.bayes.sampler import Sampler, start_near
from bayes_laplace.bayes.unit_free import UnitFreeModel, same_density
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import InputError, NoAnswerError


def _describe(model: Any) -> str:
    """The model's density as text, with every constant but the readings."""
    data = [shared.get_value() for shared in model.data_vars if shared.name != "_readings"]
    return f"{pytensor.dprint(model.logp(), file='str', id_type='')}{data}"


class UserModel:
    """`build(x)` declares variables in an open model; the one named `mu` is the measurand."""

    def __init__(self, build: Callable[[Any], object]) -> None:
        self._build = build
        self._samplers: dict[int | None, Sampler] = {}

    def _model(self, n: int, kind: Any = pm.Model, highest: float = 2.0) -> Any:
        with kind() as model:
            pm.Data("_centre", 0.0)
            pm.Data("_unit", 1.0)
            self._build(pm.Data("_readings", np.linspace(highest / 2, highest, n)))
        if "mu" not in model.named_vars or model["mu"].ndim != 0:
            raise InputError("The model must have a scalar variable named 'mu', the measurand.")
        return model

    @cached_property
    def _suits_any_size(self) -> bool:
        """False where a shape is fixed at compilation: a latent value per reading, say."""
        models = self._model(5), self._model(8)
        shapes = [
            [rv.type.shape for rv in model.basic_RVs + model.deterministics] for model in models
        ]
        sampled = models[0].free_RVs + models[0].deterministics
        same = shapes[0] == shapes[1] and _describe(models[0]) == _describe(models[1])
        return same and all(rv.ndim == 0 for rv in sampled)

    @cached_property
    def _moments_lost(self) -> float:
        """With μ flat and a heavy prior on σ, μ has moments only below n less this."""
        model = self._model(5)
        kinds = {rv.name: type(rv.owner.op).__name__ for rv in model.free_RVs}
        if kinds.get("mu") != "FlatRV":
            return -math.inf
        others = {kind for name, kind in kinds.items() if name != "mu"}
        lost = {"HalfFlatRV": 2, "FlatRV": 1, "HalfCauchyRV": 0}
        return max((lost.get(kind, -math.inf) for kind in others), default=-math.inf)

    def _compile(self, n: int, data: Mapping[str, Any]) -> Sampler:
        """Free of units where that leaves the density as it was, and otherwise as written."""
        own = self._model(n)
        for kind in (UnitFreeModel, pm.Model):
            try:
                model = self._model(n, kind)
            except (KeyError, TypeError, ValueError):  # it treats `mu` as only a free one can be
                continue
            scalars = {rv.name for rv in model.free_RVs if rv.ndim == 0}
            started = tuple(name for name in ("mu", "_mu", "sigma", "log_sigma") if name in scalars)
            sampler = Sampler(model, started)  # which adds to the model, so it comes first
            if same_density(own, model, data):
                return sampler
        raise InputError(
            "The model does not have the same density each time it is built: it must not draw "
            "random numbers or keep state of its own."
        )

    def _sampler(self, n: int, data: Mapping[str, Any]) -> Sampler:
        key = None if self._suits_any_size else n
        if key not in self._samplers:
            if _describe(self._model(n)) != _describe(self._model(n, highest=7.0)):
                raise InputError(
                    "The model takes numbers out of x, which is only a placeholder until it is "
                    "compiled: use symbolic operations such as x.std() instead."
                )
            self._samplers[key] = self._compile(n, data)
        return self._samplers[key]

    def fit(self, sample: Samples, effort: Effort, rng: np.random.Generator) -> Fit:
        moments_below = sample.n - self._moments_lost
        if moments_below <= 0:
            raise NoAnswerError(f"With these flat priors, n = {sample.n} gives no posterior.")
        centre, unit = float(sample.median[0]), float(sample.spread[0])
        near = start_near(centre, unit, sample.n)
        starts = {
            **near,
            "_mu": start_near(0.0, 1.0, sample.n)["mu"],
            "log_sigma": lambda rng: math.log(near["sigma"](rng)),
        }
        data = {"_readings": sample.readings[0], "_centre": centre, "_unit": unit}
        sampler = self._sampler(sample.n, data)
        chains = sampler.sample(data, starts, effort, rng)
        others = {name: draws for name, draws in chains.draws.items() if name not in ("mu", "_mu")}
        standardised = (chains.draws["mu"] - centre) / unit
        fit = chains.as_fit(centre, unit, standardised, others, sample.readings[0], moments_below)
        if "_readings" not in sampler.used_data:
            return fit.doubted("the model never uses the readings (is observed=x missing?)")
        return fit

    def prior_predictive(self, n: int) -> PriorPredictive:
        return PriorPredictive(self._model(n), n)
