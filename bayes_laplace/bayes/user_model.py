"""A user's PyMC model of readings, in the readings' own units."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pymc as pm
import pytensor

from bayes_laplace.bayes.fit import Effort, Fit
from bayes_laplace.bayes.prior_predictive import PriorPredictive
from bayes_laplace.bayes.sampler import Sampler, start_near
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import InputError, NoAnswerError

_UNBOUNDED = {"FlatRV", "NormalRV", "LaplaceRV", "StudentTRV", "CauchyRV", "LogisticRV"}


class _UnitFreeModel(pm.Model):  # type: ignore[misc]
    """Lets NUTS move (μ − m)/s in place of `mu`, under the same prior.

    nutpie cannot adapt to a posterior narrower than about 1e-10, as in farads or coulombs.
    """

    def register_rv(self, rv: Any, name: str, **options: Any) -> Any:
        unbounded = type(rv.owner.op).__name__ in _UNBOUNDED and rv.ndim == 0
        if name != "mu" or not unbounded or options.get("observed") is not None:
            return super().register_rv(rv, name, **options)
        mu = self["_centre"] + self["_unit"] * pm.Flat("_mu")
        pm.Potential("_mu_prior", pm.logp(rv, mu, warn_rvs=False))
        return pm.Deterministic("mu", mu)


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

    def _sampler(self, n: int) -> Sampler:
        key = None if self._suits_any_size else n
        if key not in self._samplers:
            if _describe(self._model(n)) != _describe(self._model(n, highest=7.0)):
                raise InputError(
                    "The model takes numbers out of x, which is only a placeholder until it is "
                    "compiled: use symbolic operations such as x.std() instead."
                )
            model = self._model(n, _UnitFreeModel)
            scalars = {rv.name for rv in model.free_RVs if rv.ndim == 0}
            started = tuple(name for name in ("mu", "_mu", "sigma", "log_sigma") if name in scalars)
            self._samplers[key] = Sampler(model, started)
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
        sampler = self._sampler(sample.n)
        chains = sampler.sample(data, starts, effort, rng)
        if "_readings" not in sampler.used_data:
            chains = chains.doubted("the model never uses the readings (is observed=x missing?)")
        others = {name: draws for name, draws in chains.draws.items() if name not in ("mu", "_mu")}
        standardised = (chains.draws["mu"] - centre) / unit
        return chains.as_fit(centre, unit, standardised, others, sample.readings[0], moments_below)

    def prior_predictive(self, n: int) -> PriorPredictive:
        return PriorPredictive(self._model(n), n)
