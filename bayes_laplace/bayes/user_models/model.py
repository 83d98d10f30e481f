"""A user's PyMC model of readings, in the readings' own units."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import NUTPIE, Effort, Fit, Workflow
from bayes_laplace.bayes.fit_checks.mode_finding import Climber, Mode
from bayes_laplace.bayes.fit_checks.of_user_models import (
    MOST_INTEGRATED,
    SWEEPS,
    with_quadrature,
    with_scouts,
)
from bayes_laplace.bayes.inference.registry import infer
from bayes_laplace.bayes.priors.summary import Outline
from bayes_laplace.bayes.traces.trace_groups import of_model
from bayes_laplace.bayes.user_models.density import POINT, Density, compiled
from bayes_laplace.bayes.user_models.likelihood_properties import traits_of
from bayes_laplace.bayes.user_models.model_factory import MEASURAND, Builder, Function
from bayes_laplace.bayes.user_models.prior_predictive import PriorPredictive
from bayes_laplace.bayes.user_models.prior_summary import outline_of
from bayes_laplace.bayes.user_models.uncompiled_model import Written
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import InputError, NoAnswerError

_EACH_DATA_SET = (
    "The model's form changes with the readings, so it is compiled for each data set, at about "
    "10 s each: three hours for 1000. To compile once, let the readings enter only as "
    "numbers and arrays, not as lengths, branches or a new Op."
)
_EACH_SIZE = (
    "The model's form changes with n, so it is compiled for each n, at about 10 s each. To compile "
    "once, have no variable, Deterministic or loop with an entry for each reading."
)
_UNUSED = "the model never uses the readings (is observed=x missing?)"


class UserModel:
    """`function(x)` returns a model, or declares variables in one that is open."""

    def __init__(
        self, function: Function, measurand: str = MEASURAND, inference: str = NUTPIE
    ) -> None:
        self._inference = inference
        self._builder = Builder(function, measurand)
        self._remarks: dict[int, tuple[tuple[str, ...], tuple[str, ...]]] = {}
        self._predictives: dict[int, PriorPredictive] = {}

    def fit(
        self,
        sample: DataSet,
        effort: Effort,
        rng: np.random.Generator,
        tails: Floats,
        tolerance: float,
    ) -> Fit:
        """`tolerance` is that of the quadrature, as a share of u."""
        x, centre, unit = sample.readings[0], float(sample.median[0]), float(sample.spread[0])
        written = Written(self._builder, x)
        moments_below = sample.n - _moments_lost(written)
        if moments_below <= 0:
            raise NoAnswerError(f"With these flat priors, n = {sample.n} gives no posterior.")
        if sample.n not in self._remarks:
            self._remarks[sample.n] = self._try_out(written, sample)
        notes, doubts = self._remarks[sample.n]
        plain = compiled(written)
        climber = Climber(plain.log, unit)
        near = _near_readings(written, plain, climber, centre, rng)
        density = replace(plain, origin=near.point, scale=near.widths)
        chains = infer(self._inference, density, effort, rng)
        z = chains.draws[POINT]
        _check_compilation(written, density, z[:, -1])
        names = list(written.variables)[1:]
        others = {name: chains.draws[f"other_{i}"] for i, name in enumerate(names)}
        standardised = (chains.draws["mu"] - centre) / unit
        fit = chains.as_fit(centre, unit, standardised, others, x, moments_below)
        examine = partial(traits_of, self._builder)
        workflow = Workflow(partial(of_model, self._builder), x, centre, examine)
        fit = replace(fit, notes=notes, measurand=self._builder.measurand, workflow=workflow)
        fit = fit.doubted(*doubts)
        if density.size > MOST_INTEGRATED:
            return with_scouts(fit, z, density, written, rng)
        return with_quadrature(fit, z, density, (written, near, climber), tails, tolerance, rng)

    def _try_out(self, own: Written, sample: DataSet) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Notes and doubts, from what other readings do to the model. No number rests on them."""
        x = sample.readings[0]
        if not Written(self._builder, x).form.is_same(own.form):
            raise InputError(
                "The model does not have the same density each time it is built: it must not draw "
                "random numbers or keep state of its own."
            )
        rng, step = np.random.default_rng(0), sample.spread[0]
        nearby = (x, x, np.r_[x, x[0]])
        try:
            one, other, longer = (
                Written(self._builder, y + step * rng.uniform(size=len(y))) for y in nearby
            )
            keys = one.key, other.key, longer.key
        except Exception:  # the model may refuse readings that are not the user's
            return (), ()
        notes = [_EACH_DATA_SET] if keys[0] != keys[1] else [_EACH_SIZE] * (keys[0] != keys[2])
        return tuple(notes), (_UNUSED,) * (
            one.form.is_same(own.form) and longer.form.is_same(own.form)
        )

    def prior_predictive(self, n: int) -> PriorPredictive:
        if n not in self._predictives:
            self._predictives[n] = PriorPredictive(self._builder, n)
        return self._predictives[n]

    def outline(self) -> Outline:
        try:
            truth, rng = self.prior_predictive(12), np.random.default_rng(0)
            for _ in range(50):  # a prior that a transform cuts short shows only in draws
                truth.draw(rng)
        except NoAnswerError:
            return outline_of(self._builder, is_drawable=False)
        return outline_of(self._builder, is_drawable=True)


def _moments_lost(written: Written) -> float:
    """With μ flat and a heavy prior on σ, μ has moments only below n less this."""
    model, measurand = written.model, written.variables[MEASURAND]
    kinds = {rv: type(rv.owner.op).__name__ for rv in model.free_RVs}
    if kinds.pop(measurand, None) != "FlatRV":
        return -math.inf
    # A potential beside the readings' own distribution is most often the prior 1/σ.
    flat_sigma = 1 if model.potentials and model.observed_RVs else 2
    lost = {"HalfFlatRV": flat_sigma, "FlatRV": 1, "HalfCauchyRV": 0}
    return max((lost.get(kind, -math.inf) for kind in kinds.values()), default=-math.inf)


def _near_readings(
    written: Written, density: Density, climber: Climber, median: float, rng: np.random.Generator
) -> Mode:
    """A place to start from: a vague prior's centre can be any distance from the readings."""
    point = written.near_readings
    for axis in written.scalars:
        moved = np.where(np.arange(len(point)) == axis, median, point)
        if density.log(moved)[0] > density.log(point)[0] + 1:
            point = moved
    # Effects that all start equal would draw their scale to zero, as would a long climb.
    vectors = [axis for axis in range(len(point)) if axis not in written.scalars]
    small = len(point) <= MOST_INTEGRATED
    if not small:
        point[vectors] += climber.widths(point, vectors) * rng.normal(size=len(vectors))
    mode = climber.climb(point, vectors * small + written.scalars, SWEEPS if small else 3)
    if mode.height == -math.inf:
        raise NoAnswerError(
            "The sampler cannot start: the model's density is not finite near these data."
        )
    return mode


def _check_compilation(written: Written, density: Density, z: Floats) -> None:
    """What was sampled, perhaps compiled for other readings, must be the model as written."""
    logs, values = written.at(density.origin + density.scale * z)
    known = np.isfinite(logs)  # as written, it may overflow where the compiled form does not
    ours = density.log(z)[known], density.draws(z)["mu"][known]
    same = np.allclose(ours[0], logs[known], rtol=1e-6, atol=0.01)
    if not (same and np.allclose(ours[1], values[known], rtol=1e-9, atol=1e-6 * np.ptp(values))):
        raise NoAnswerError(
            "The compiled model does not have the density of the model as written: an Op of "
            "its own may hold data that its __props__ leave out."
        )
