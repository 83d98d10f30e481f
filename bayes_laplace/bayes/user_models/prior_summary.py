"""The outline of a user's model, from its graph and from draws of its priors."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pymc as pm

from bayes_laplace.bayes.fit_checks.of_user_models import MOST_INTEGRATED
from bayes_laplace.bayes.priors.summary import Outline
from bayes_laplace.bayes.user_models.model_factory import Builder
from bayes_laplace.bayes.user_models.uncompiled_model import is_flat

_DRAWS = 101


def outline_of(builder: Builder, is_drawable: bool) -> Outline:
    x = np.random.default_rng(0).laplace(size=12)
    model = builder(x)
    size = sum(np.size(value) for value in model.initial_point().values())
    outline = Outline(is_drawable=is_drawable, is_integrated=size <= MOST_INTEGRATED)
    if all(map(is_flat, model.free_RVs)):
        return outline
    (location, scale), moved = _expected(model), _expected(builder(1000 + 10 * x))
    if (location, scale) != moved:
        return replace(outline, is_informative=True, follows_data=True)
    digits = 1 - math.floor(math.log10(scale))
    location, scale = round(location, digits), round(scale, digits)
    return replace(outline, is_informative=True, location=location, scale=scale)


def _expected(model: Any) -> tuple[float, float]:
    """The median and the mean absolute deviation of typical readings; a flat prior gives 0 or 1."""
    if not model.observed_RVs:
        return 0.0, 1.0
    fixed = {
        rv: np.full(rv.shape.eval(), float("Half" in type(rv.owner.op).__name__))
        for rv in model.free_RVs
        if is_flat(rv)
    }
    try:
        drawn = pm.do(model, fixed) if fixed else model
        readings = pm.draw(drawn.observed_RVs[0], _DRAWS, random_seed=0, mode="FAST_COMPILE")
    except Exception:  # a custom distribution may have no way to draw
        return 0.0, 1.0
    readings = np.reshape(readings, (_DRAWS, -1))
    medians = np.median(readings, axis=1, keepdims=True)
    location, scale = np.median(medians), np.median(np.abs(readings - medians).mean(axis=1))
    return (
        (float(location), float(scale))
        if np.isfinite(location) and 0 < scale < np.inf
        else (0.0, 1.0)
    )
