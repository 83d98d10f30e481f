"""A compiled model. It needs nutpie, but not PyMC."""

import ctypes
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats

_SIZE = ctypes.c_uint64
_ADDRESS = ctypes.c_void_p
_DOUBLE_BYTES = 8
# The signatures that nutpie gives its compiled functions, which return a status:
# logp(size, point, gradient, log density, data) and expand(size, expanded size, point, out, data).
_Logp = ctypes.CFUNCTYPE(ctypes.c_int64, _SIZE, _ADDRESS, _ADDRESS, _ADDRESS, _ADDRESS)
_Expand = ctypes.CFUNCTYPE(ctypes.c_int64, _SIZE, _SIZE, _ADDRESS, _ADDRESS, _ADDRESS)


@dataclass(frozen=True)
class Compiled:
    """A point is the free variables in their order, each on PyMC's unbounded scale."""

    for_nutpie: Any  # nutpie's own compiled model
    free: dict[str, int]  # how many numbers each free variable has
    used_data: frozenset[str]  # the rest of a model's `pm.Data` are unknown to nutpie

    @property
    def size(self) -> int:
        """How many numbers a point has."""
        return sum(self.free.values())

    def with_data(self, data: Mapping[str, Any]) -> "Compiled":
        """The same code with other values for its `pm.Data`, by name."""
        used = {name: values for name, values in data.items() if name in self.used_data}
        return replace(self, for_nutpie=self.for_nutpie.with_data(**used))

    @cached_property
    def logp(self) -> tuple[Any, int]:
        """The C function, and the address of its data."""
        model = self.for_nutpie
        return _Logp(model.compiled_logp_func.address), model.user_data.ctypes.data

    @cached_property
    def expand(self) -> tuple[Any, int]:
        """The same for the function that gives every variable from a point."""
        model = self.for_nutpie
        return _Expand(model.compiled_expand_func.address), model.user_data.ctypes.data

    def log_and_gradient(self, point: Floats) -> tuple[float, Floats]:
        """The log density, with −∞ for NaN or +∞, and its gradient, at a point of shape (size,)."""
        function, data = self.logp
        size = len(point)
        # One array holds the point, the gradient and the log density: an address is slow to get.
        space = np.concatenate([point, np.zeros(size), [-np.inf]])
        point_at = space.ctypes.data
        gradient_at = point_at + _DOUBLE_BYTES * size
        log_at = gradient_at + _DOUBLE_BYTES * size
        function(size, point_at, gradient_at, log_at, data)
        log = space[-1] if space[-1] < np.inf else -np.inf
        return log, space[size:-1]
