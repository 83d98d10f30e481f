"""Parameters and readings drawn from a user's own model, for its calibration."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pytensor
import pytensor.tensor as pt
from pymc.logprob.basic import conditional_logp
from pymc.pytensorf import compile as compile_graph
from pymc.pytensorf import reseed_rngs

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.user_models.model_factory import MEASURAND, ModelFactory
from bayes_laplace.bayes.user_models.uncompiled_model import is_flat, uncompiled
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import NoAnswerError

_STATE_THE_TRUTH = "state the truth in the study with population, prior_mu and prior_sigma"


def _ruled_out(model: Any) -> Any:
    """How many of the values drawn lie where their transforms keep the sampler from going."""
    transforms = ((rv, model.rvs_to_transforms[rv]) for rv in model.free_RVs)
    moved = (transform.forward(rv, *rv.owner.inputs) for rv, transform in transforms if transform)
    return sum((pt.isnan(values).sum() for values in moved), pt.constant(0))


def made_up_readings(n: int) -> Floats:
    """To build a model on where there are none. They are positive, as some models need."""
    return DataSet.made_up(n, location=1.5, scale=0.1).readings[0]


class PriorPredictive:
    """Draws of a model's parameters from its priors, each with n readings from its likelihood.

    Making one raises NoAnswerError, which says why, if the model is not such a generator.
    """

    def __init__(self, factory: ModelFactory, n: int) -> None:
        x = made_up_readings(n)
        model = factory(x)
        if model.potentials or len(model.observed_RVs) != 1:
            raise NoAnswerError(
                f"Readings can be drawn only from a model with one observed variable and no "
                f"potential: {_STATE_THE_TRUTH}."
            )
        if any(map(is_flat, model.free_RVs)):
            raise NoAnswerError(f"Nothing can be drawn from a flat prior: {_STATE_THE_TRUTH}.")
        (observed,) = model.observed_RVs
        variables = factory.variables(model)
        self._seen = uncompiled([], model.rvs_to_values[observed])()
        if self._seen.size != n:
            raise NoAnswerError(
                f"The model observes {self._seen.size} of {n} readings: {_STATE_THE_TRUTH}."
            )
        if not np.array_equal(np.sort(self._seen, axis=None), np.sort(x)):
            raise NoAnswerError(f"The model observes a function of x, not x: {_STATE_THE_TRUTH}.")
        self._free = [name for name, rv in variables.items() if rv in model.free_RVs]
        self._names = list(dict.fromkeys([*self._free, MEASURAND]))
        self._draw = self._compile(model, variables)
        if self._depends_on_readings(factory, x):
            raise NoAnswerError(
                "The model takes its priors or parameters from x, so it has no priors of its own "
                f"to draw from: {_STATE_THE_TRUTH}."
            )
        values = {rv: rv.type() for rv in [observed, *(variables[name] for name in self._free)]}
        terms = conditional_logp(values)[values[observed]]
        self._log_likelihood = pytensor.function(
            list(values.values()), terms.sum(), mode="FAST_COMPILE", on_unused_input="ignore"
        )

    def _compile(self, model: Any, variables: Mapping[str, Any]) -> Any:
        outputs = [_ruled_out(model), model.observed_RVs[0], *(variables[k] for k in self._names)]
        return compile_graph([], outputs, mode="FAST_COMPILE", random_seed=0)

    def _depends_on_readings(self, factory: ModelFactory, x: Floats) -> bool:
        """Whether other readings, of the same shape, change what one seed draws."""

        def drawn(readings: Floats) -> Floats:
            model = factory(readings)
            with np.errstate(all="ignore"):
                return np.concatenate(self._compile(model, factory.variables(model))(), axis=None)

        first = drawn(x)
        scatter = np.random.default_rng(0).normal(size=x.shape)
        # Large, small and of either sign, to get past a floor or a ceiling such as max(s, 1).
        others = (size * y for size in (1e-30, 1, 1e30) for y in (scatter, -x))
        try:
            return not all(np.array_equal(first, drawn(y), equal_nan=True) for y in others)
        except Exception:  # they gave a parameter that is not allowed
            return True

    def draw(self, rng: np.random.Generator) -> tuple[dict[str, Floats], Floats]:
        """The free variables and the measurand by name, and readings of shape (n,)."""
        generators = [
            shared
            for shared in self._draw.get_shared()
            if isinstance(shared.get_value(borrow=True), np.random.Generator)
        ]
        reseed_rngs(generators, int(rng.integers(1 << 62)))
        with np.errstate(all="ignore"):
            ruled_out, readings, *values = (np.array(value, dtype=float) for value in self._draw())
        if ruled_out:
            raise NoAnswerError(
                "A transform cuts one of the model's priors short, which draws from it ignore: "
                f"use pm.Truncated, or {_STATE_THE_TRUTH}."
            )
        return dict(zip(self._names, values, strict=True)), readings.ravel()

    def log_likelihood(self, x: Floats, parameters: Mapping[str, Floats]) -> Floats:
        """Σ log p(xᵢ | parameters), for each entry along the parameters' first axis."""
        x = x.reshape(self._seen.shape)
        points = zip(*(parameters[name] for name in self._free), strict=True)
        return np.array([self._log_likelihood(x, *map(np.asarray, point)) for point in points])
