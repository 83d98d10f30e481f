"""A graph template compiled once: with a data set's numbers, a density that is quick to use."""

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
from bayes_laplace.bayes.user_models.uncompiled_model import UncompiledModel

POINT = "z"
_MOST_KEPT = 32  # compiled templates; the one unused for longest makes room
_kept: dict[Hashable, Compiled] = {}
_lock = threading.Lock()


def _compile(as_written: UncompiledModel) -> Compiled:
    """The sampler moves z = (point − origin)/scale, so that the readings' units do not matter.

    nutpie cannot adapt to a posterior narrower than about 1e-10, as in farads or coulombs.
    """
    start = as_written.near_readings
    with pm.Model() as model:
        z = pm.Flat(POINT, shape=len(start))
        point = pm.Data("origin", start) + pm.Data("scale", np.ones(len(start))) * z
        inputs = []
        first = 0
        for shape in as_written.shapes:
            last = first + math.prod(shape)
            inputs.append(point[first:last].reshape(shape) if shape else point[first])
            first = last
        numbers = [
            pm.Data(f"number_{i}", np.nan_to_num(value))
            for i, value in enumerate(as_written.template.numbers)
        ]
        logp, measurand, *others = as_written.template.remade(inputs, numbers)
        pm.Potential("density", logp)
        pm.Deterministic("mu", measurand.astype("float64"))
        for i, other in enumerate(others):
            pm.Deterministic(f"other_{i}", other.astype("float64"))
    with slow_step("Compiling the model…"):
        return compile_model(model)


def compiled(as_written: UncompiledModel) -> "Density":
    """The model's density with origin 0 and scale 1, compiled only if its template is new."""
    key = as_written.key
    with _lock:
        _kept[key] = code = _kept.pop(key, None) or _compile(as_written)
        if len(_kept) > _MOST_KEPT:
            del _kept[next(iter(_kept))]
    size = len(as_written.near_readings)
    return Density(code, as_written.template.numbers, origin=np.zeros(size), scale=np.ones(size))


@dataclass(frozen=True)
class Density:
    """A model's log posterior density, less a constant, as a function of z.

    The model's point is origin + scale·z, where all three have shape (size,).
    """

    code: Compiled  # with the numbers of whichever data set compiled it
    numbers: list[Floats]
    origin: Floats
    scale: Floats

    @property
    def size(self) -> int:
        return len(self.origin)

    @cached_property
    def model(self) -> Compiled:
        """The compiled code with this data set's numbers."""
        numbers = {f"number_{i}": value for i, value in enumerate(self.numbers)}
        return self.code.with_data({"origin": self.origin, "scale": self.scale, **numbers})

    def log_and_gradient(self, z: Floats) -> tuple[Floats, Floats]:
        """The log density, (count,), and its gradient, (count, size), at z of shape (…, size)."""
        return batches.logs_and_gradients(self.model, z)

    def at_one(self, z: Floats) -> tuple[float, Floats]:
        """The same for one z, without the time that Numba takes to look at its arguments."""
        return self.model.log_and_gradient(z)

    def log(self, z: Floats) -> Floats:
        return self.log_and_gradient(z)[0]

    def draws(self, z: Floats) -> dict[str, Floats]:
        """The variables by the sampler's names, with z's leading axes."""
        return batches.variables_at(self.model, z)
