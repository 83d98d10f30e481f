"""A compiled density as a PyMC model of one vector, so that nothing compiles it again."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any, ClassVar, Protocol

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pytensor.graph.basic import Apply

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.user_models.density import POINT, Density

# The graphs round the density are tiny. Numba could not call it without leaving compiled code.
QUICK = pytensor.compile.Mode("cvm" if pytensor.config.cxx else "vm", "fast_run")
_lock = threading.Lock()


@dataclass(frozen=True)
class Run:
    """What a way of inference returns."""

    z: Floats  # as (chain, draw, size), with independent chains
    sample_stats: dict[str, Any] = field(default_factory=dict)
    pareto_k: float | None = None


class _Differentiable(Protocol):
    def at_one(self, z: Floats, /) -> tuple[float, Floats]: ...


class LogDensity(pt.Op):  # type: ignore[misc]
    """The log density that `standing_in` has set, and its gradient."""

    __props__ = ()
    density: ClassVar[_Differentiable]

    def make_node(self, z: Any) -> Any:
        z = pt.as_tensor_variable(z)
        return Apply(self, [z], [pt.dscalar(), z.type()])

    def perform(self, node: Any, inputs: list[Floats], outputs: list[list[Any]]) -> None:
        log, outputs[1][0] = self.density.at_one(inputs[0])
        outputs[0][0] = np.array(log)

    def pullback(self, inputs: Any, outputs: Any, cotangents: Any) -> list[Any]:
        return [cotangents[0] * outputs[1]]

    if not hasattr(pt.Op, "pullback"):  # its name before PyTensor 3
        L_op = pullback

    def do_constant_folding(self, fgraph: Any, node: Any) -> bool:
        return False


@cache
def flat_model(size: int) -> Any:
    with pm.Model() as model:
        pm.Potential("density", LogDensity()(pm.Flat(POINT, shape=size))[0])
    return model


@contextmanager
def standing_in(density: Density) -> Iterator[None]:
    with _lock, pytensor.config.change_flags(mode="FAST_COMPILE"), np.errstate(all="ignore"):
        LogDensity.density = density
        yield
