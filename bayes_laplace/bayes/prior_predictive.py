"""Parameters and readings drawn from a user's own model, for its calibration."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pytensor
import pytensor.tensor as pt
from pymc.model.transform.conditioning import remove_value_transforms
from pymc.pytensorf import compile as compile_graph
from pymc.pytensorf import reseed_rngs

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError

_STATE_THE_TRUTH = "state the truth in the study with population, prior_mu and prior_sigma"


def _ruled_out(model: Any) -> Any:
    """How many of the values drawn lie where their transforms keep the sampler from going."""
    transforms = ((rv, model.rvs_to_transforms[rv]) for rv in model.free_RVs)
    moved = (transform.forward(rv, *rv.owner.inputs) for rv, transform in transforms if transform)
    return sum((pt.isnan(values).sum() for values in moved), pt.constant(0))


class PriorPredictive:
    def __init__(self, model: Any, n: int) -> None:
        if model.potentials or len(model.observed_RVs) != 1:
            raise NoAnswerError(
                f"Readings can be drawn only from a model with one observed variable and no "
                f"potential: {_STATE_THE_TRUTH}."
            )
        if any("Flat" in type(rv.owner.op).__name__ for rv in model.free_RVs):
            raise NoAnswerError(f"Nothing can be drawn from a flat prior: {_STATE_THE_TRUTH}.")
        self._free = [rv.name for rv in model.free_RVs]
        self._names = list(dict.fromkeys([*self._free, "mu"]))
        outputs = [_ruled_out(model), model.observed_RVs[0], *(model[k] for k in self._names)]
        self._draw = compile_graph([], outputs, mode="FAST_COMPILE", random_seed=0)
        self._generators = [
            shared
            for shared in self._draw.get_shared()
            if isinstance(shared.get_value(borrow=True), np.random.Generator)
        ]
        if self._depends_on(model["_readings"]):
            raise NoAnswerError(
                "The model takes its priors or parameters from x, so it has no priors of its own "
                f"to draw from: {_STATE_THE_TRUTH}."
            )
        observed = np.size(self._draw()[1])
        if observed != n:
            raise NoAnswerError(
                f"The model observes {observed} of {n} readings: {_STATE_THE_TRUTH}."
            )
        plain = remove_value_transforms(model)
        self._readings = plain["_readings"]
        self._log_likelihood = pytensor.function(
            [plain.rvs_to_values[plain[name]] for name in self._free],
            plain.logp(plain.observed_RVs),
            mode="FAST_COMPILE",
            on_unused_input="ignore",
        )

    def _depends_on(self, readings: Any) -> bool:
        """Whether other readings, of the same shape, change what one seed draws."""
        placeholder = readings.get_value()
        scatter = np.random.default_rng(0).normal(size=placeholder.shape)

        def drawn(x: Floats) -> Floats:
            readings.set_value(x)
            parameters, simulated = self.draw(np.random.default_rng(0))
            return np.concatenate([simulated, *parameters.values()], axis=None)

        first = drawn(placeholder)
        # Large, small and of either sign, to get past a floor or a ceiling such as max(s, 1).
        others = (size * x for size in (1e-30, 1, 1e30) for x in (scatter, -placeholder))
        try:
            return not all(np.array_equal(first, drawn(x), equal_nan=True) for x in others)
        except (ValueError, OverflowError):  # they gave a parameter that is not allowed
            return True
        finally:
            readings.set_value(placeholder)

    def draw(self, rng: np.random.Generator) -> tuple[dict[str, Floats], Floats]:
        reseed_rngs(self._generators, int(rng.integers(1 << 62)))
        with np.errstate(all="ignore"):
            ruled_out, readings, *values = (np.array(value, dtype=float) for value in self._draw())
        if ruled_out:
            raise NoAnswerError(
                "A transform cuts one of the model's priors short, which draws from it ignore: "
                f"use pm.Truncated, or {_STATE_THE_TRUTH}."
            )
        return dict(zip(self._names, values, strict=True)), readings

    def log_likelihood(self, x: Floats, parameters: Mapping[str, Floats]) -> Floats:
        """One value for each entry along the parameters' first axis."""
        self._readings.set_value(x)
        points = zip(*(parameters[name] for name in self._free), strict=True)
        return np.array([self._log_likelihood(*map(np.asarray, point)) for point in points])
