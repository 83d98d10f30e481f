"""A form compiled once, and with one data set's numbers a density that is quick to evaluate."""

import math
import threading
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pymc as pm

from bayes_laplace.activity import slow_step
from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.compiling import batches
from bayes_laplace.bayes.compiling.compiled import Compiled
from bayes_laplace.bayes.compiling.from_pymc import compile_model
from bayes_laplace.bayes.user_models.uncompiled_model import Written

POINT = "z"
_MOST_KEPT = 32
_forms: dict[Hashable, Compiled] = {}
_lock = threading.Lock()


def _compile(written: Written) -> Compiled:
    """The sampler moves z = (point − origin)/scale, so that the readings' units do not matter.

    nutpie cannot adapt to a posterior narrower than about 1e-10, as in farads or coulombs.
    """
    start = written.near_readings
    with pm.Model() as model:
        z = pm.Flat(POINT, shape=len(start))
        point, inputs = pm.Data("origin", start) + pm.Data("scale", np.ones(len(start))) * z, []
        first = 0
        for shape in written.shapes:
            last = first + math.prod(shape)
            inputs.append(point[first:last].reshape(shape) if shape else point[first])
            first = last
        numbers = [
            pm.Data(f"number_{i}", np.nan_to_num(value))
            for i, value in enumerate(written.form.numbers)
        ]
        logp, measurand, *others = written.form.remade(inputs, numbers)
        pm.Potential("density", logp)
        pm.Deterministic("mu", measurand.astype("float64"))
        for i, other in enumerate(others):
            pm.Deterministic(f"other_{i}", other.astype("float64"))
    with slow_step("Compiling the model…"):
        return compile_model(model)


def compiled(written: Written) -> "Density":
    key = written.key
    with _lock:
        _forms[key] = template = _forms.pop(key, None) or _compile(written)
        if len(_forms) > _MOST_KEPT:
            del _forms[next(iter(_forms))]
    size = len(written.near_readings)
    return Density(template, written.form.numbers, np.zeros(size), np.ones(size))


@dataclass(frozen=True)
class Density:
    """Of z, for many values at once: (count, size)."""

    template: Compiled  # with the numbers of whichever data set compiled it
    numbers: list[Floats]
    origin: Floats
    scale: Floats

    @property
    def size(self) -> int:
        return len(self.origin)

    @cached_property
    def model(self) -> Compiled:
        numbers = {f"number_{i}": value for i, value in enumerate(self.numbers)}
        return self.template.with_data({"origin": self.origin, "scale": self.scale, **numbers})

    def log_and_gradient(self, z: Floats) -> tuple[Floats, Floats]:
        return batches.logs_and_gradients(self.model, z)

    def at_one(self, z: Floats) -> tuple[float, Floats]:
        """The same for one z, without the time that Numba takes to look at its arguments."""
        return self.model.log_and_gradient(z)

    def log(self, z: Floats) -> Floats:
        return self.log_and_gradient(z)[0]

    def draws(self, z: Floats) -> dict[str, Floats]:
        """The variables by the sampler's names, with z's leading axes."""
        return batches.variables_at(self.model, z)
