"""Letting NUTS move (μ − m)/s in a user's model, and checking that its density is as it was."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pymc as pm
import pytensor
from pymc.initial_point import make_initial_point_fn
from pymc.util import UNSET

from bayes_laplace.arrays import Floats

_UNBOUNDED = {"FlatRV", "NormalRV", "LaplaceRV", "StudentTRV", "CauchyRV", "LogisticRV"}
# In units of s: near the readings, and far enough to either side to meet any bound.
_PLACES = (0.0, 0.7, -1.3, 6.0, -11.0, 1e3, -1e3, 1e9, -1e9)


class UnitFreeModel(pm.Model):  # type: ignore[misc]
    """Puts `_mu` = (μ − m)/s in place of `mu`, under the same prior.

    nutpie cannot adapt to a posterior narrower than about 1e-10, as in farads or coulombs.
    """

    def register_rv(self, rv: Any, name: str, **options: Any) -> Any:
        unbounded = type(rv.owner.op).__name__ in _UNBOUNDED and rv.ndim == 0
        # Any other option, such as a transform, may be part of the density.
        given = {key for key, value in options.items() if value is not None and value is not UNSET}
        if name != "mu" or not unbounded or given - {"initval", "dims"}:
            return super().register_rv(rv, name, **options)
        mu = self["_centre"] + self["_unit"] * pm.Flat("_mu")
        pm.Potential("_mu_prior", pm.logp(rv, mu, warn_rvs=False))
        return pm.Deterministic("mu", mu)


def _log_densities(model: Any, data: Mapping[str, Any], points: list[dict[str, Any]]) -> Floats:
    for name, value in data.items():
        model[name].set_value(np.asarray(value, dtype=float))
    density = pytensor.function(
        model.value_vars, model.logp(), mode="FAST_COMPILE", on_unused_input="ignore"
    )
    return np.array([density(*(np.asarray(p[v.name]) for v in model.value_vars)) for p in points])


def same_density(own: Any, changed: Any, data: Mapping[str, Any]) -> bool:
    """Whether the model that is sampled has the density of the user's own, at scattered points."""
    names = [{value.name for value in model.value_vars} for model in (own, changed)]
    if names[0] != {"mu" if name == "_mu" else name for name in names[1]}:
        return False
    own["_readings"].set_value(data["_readings"])
    with np.errstate(all="ignore"), pytensor.config.change_flags(mode="FAST_COMPILE"):
        start = make_initial_point_fn(model=own, jitter_rvs=set(own.free_RVs))
        # A scale's own start can be so small that the prior on μ is lost in rounding.
        scales = {name: np.log(data["_unit"]) for name in ("sigma_log__", "log_sigma")}
        points = []
        for seed, place in enumerate(2 * _PLACES):
            point = start(seed) | {"_mu": place, "mu": data["_centre"] + data["_unit"] * place}
            if seed < len(_PLACES):
                point |= {k: v + 0 * point[k] for k, v in scales.items() if k in point}
            points.append(point)
        theirs, ours = (_log_densities(model, data, points) for model in (own, changed))
    return bool(np.allclose(ours, theirs, rtol=1e-9, atol=1e-6, equal_nan=True))
