"""The populations that studies draw readings from. Each has median 0 and scale 1."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.checks import check_name
from bayes_laplace.errors import InputError, NoAnswerError

_CALL = re.compile(r"\s*([\w.-]+)\s*(?:\((.*)\))?\s*")


class _Contaminated:
    """A standard normal in which a share of the readings is `width` times as wide."""

    def __init__(self, share: float, width: float) -> None:
        if share >= 1:
            raise ValueError("the share must be below 1")
        self.share, self.width = share, width

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Floats:
        wide = random_state.random(size) < self.share
        return random_state.standard_normal(size) * np.where(wide, self.width, 1)

    def logpdf(self, z: Floats) -> Floats:
        narrow = math.log1p(-self.share) - z**2 / 2
        wide = math.log(self.share / self.width) - (z / self.width) ** 2 / 2
        return np.asarray(np.logaddexp(narrow, wide) - math.log(2 * math.pi) / 2)

    def median(self) -> float:
        return 0.0


def _scipy(name: str, *shapes: float) -> Any:
    from scipy import stats

    family = getattr(stats, name, None)
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise InputError(f"SciPy has no distribution {name!r}.")
    return family(*shapes)


# name: (the parameters with their defaults, the distribution)
_NAMED: dict[str, tuple[dict[str, float], Callable[..., Any]]] = {
    "laplace": ({}, lambda: _scipy("laplace")),
    "normal": ({}, lambda: _scipy("norm")),
    "student-t": ({"nu": 3}, lambda nu: _scipy("t", nu)),
    "contaminated-normal": ({"share": 0.1, "width": 5}, _Contaminated),
    "rounded": ({"resolution": 0.5}, lambda resolution: _scipy("laplace")),
    "rounded-normal": ({"resolution": 0.5}, lambda resolution: _scipy("norm")),
}


@dataclass(frozen=True)
class Population:
    name: str
    distribution: Any
    resolution: float = 0.0
    named_in_full: bool = True  # False for an object whose name may not tell it from another

    @cached_property
    def _median(self) -> float:
        return float(self.distribution.median())

    @cached_property
    def has_heavy_tails(self) -> bool:
        """Whether it lacks a fourth moment, as Student's t does up to ν = 4."""
        moments = getattr(self.distribution, "stats", None)
        return moments is not None and not math.isfinite(moments(moments="k"))

    def draw(
        self, shape: tuple[int, ...], rng: np.random.Generator, mu: float = 0.0, sigma: float = 1.0
    ) -> Floats:
        """Data sets along the last axis, from a population whose median is `mu`."""
        x = mu + sigma * (self.distribution.rvs(size=shape, random_state=rng) - self._median)
        if self.resolution:
            # μ lies anywhere between two marks of the scale; on a mark it would flatter a median.
            phase = rng.random((*shape[:-1], 1))
            x = (np.round(x / self.resolution + phase) - phase) * self.resolution
        return np.asarray(x, dtype=float)

    def log_likelihood(self, x: Floats, mu: Floats, sigma: Floats) -> Floats:
        """One value for each pair of μ and σ."""
        z = (x - mu[:, None]) / sigma[:, None]
        if self.resolution:
            half, sf = self.resolution / 2 / sigma[:, None], self.distribution.sf
            with np.errstate(divide="ignore"):
                return np.asarray(np.log(sf(np.abs(z) - half) - sf(np.abs(z) + half)).sum(axis=1))
        if not hasattr(self.distribution, "logpdf"):
            raise NoAnswerError(f"Calibration needs a density, and {self.name} has none.")
        densities = self.distribution.logpdf(z + self._median)
        return np.asarray(densities.sum(axis=1) - len(x) * np.log(sigma))


def parse_population(given: object) -> Population:
    """A name such as `student-t(3)` or `scipy.gennorm(1.5)`, or a frozen SciPy distribution."""
    if isinstance(given, Population):
        return given
    if all(hasattr(given, attribute) for attribute in ("rvs", "median", "dist")):
        frozen: Any = given
        shapes = [*map(str, frozen.args), *(f"{key}={v}" for key, v in frozen.kwds.items())]
        label = f"scipy.{frozen.dist.name}({', '.join(shapes)})".removesuffix("()")
        return Population(label, frozen, named_in_full=False)
    call = _CALL.fullmatch(given) if isinstance(given, str) else None
    if call is None:
        raise InputError(f"Cannot read the population {given!r}: write it like student-t(3).")
    name = call[1]
    try:
        numbers = [float(text) for text in call[2].split(",")] if call[2] else []
        if name.startswith("scipy."):
            distribution = _scipy(name.rpartition(".")[2], *numbers)
        else:
            defaults, build = _NAMED[check_name(name, [*_NAMED, "scipy.NAME"], "population")]
            numbers += list(defaults.values())[len(numbers) :]
            if len(numbers) > len(defaults) or not all(0 < x < math.inf for x in numbers):
                raise ValueError(f"it takes {', '.join(defaults) or 'nothing'}, all positive")
            distribution = build(*numbers)
        if not math.isfinite(distribution.median()):
            raise ValueError("they are outside its range")
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        cause = "it takes another number of them" if isinstance(error, TypeError) else error
        raise InputError(
            f"The parameters of the population {given!r} are wrong: {cause}."
        ) from None
    label = f"{name}({', '.join(f'{x:.15g}' for x in numbers)})".removesuffix("()")
    return Population(label, distribution, numbers[0] if name.startswith("rounded") else 0.0)
