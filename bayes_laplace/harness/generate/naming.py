"""Populations as studies name them: `student-t(3)`, `laplace(59.4, 0.1)`, `scipy.gamma(2)`."""

import math
import re
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from bayes_laplace.arguments import check_name
from bayes_laplace.errors import InputError
from bayes_laplace.harness.generate.populations import Population
from bayes_laplace.harness.generate.shapes import Contaminated

_CALL = re.compile(r"\s*([\w.-]+)\s*(?:\((.*)\))?\s*")


def _family(name: str) -> Any:
    from scipy import stats

    family = getattr(stats, name, None)
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise InputError(f"SciPy has no distribution {name!r}.")
    return family


@dataclass(frozen=True)
class _Shape:
    build: Callable[..., Any]
    defaults: dict[str, float] = field(default_factory=dict)  # its parameters, all positive
    is_light: bool = False


_SHAPES = {
    "laplace": _Shape(lambda: _family("laplace")(), is_light=True),
    "normal": _Shape(lambda: _family("norm")(), is_light=True),
    "student-t": _Shape(lambda nu: _family("t")(nu), {"nu": 3}),
    "contaminated-normal": _Shape(Contaminated, {"share": 0.1, "width": 5}),
    "rounded": _Shape(lambda resolution: _family("laplace")(), {"resolution": 0.5}, True),
    "rounded-normal": _Shape(lambda resolution: _family("norm")(), {"resolution": 0.5}, True),
}


def parse_population(given: object) -> Population:
    """From text, or from a frozen SciPy distribution."""
    if isinstance(given, Population):
        return given
    try:
        if all(hasattr(given, attribute) for attribute in ("rvs", "median", "dist")):
            return _frozen(given)
        if call := _CALL.fullmatch(given) if isinstance(given, str) else None:
            return _called(call[1], call[2].split(",") if call[2] else [])
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"The parameters of the population {given!r} are wrong: {error}."
        ) from None
    raise InputError(f"Cannot read the population {given!r}: write it like student-t(3).")


def _frozen(frozen: Any) -> Population:
    arguments = [*map(str, frozen.args), *(f"{key}={v}" for key, v in frozen.kwds.items())]
    label = f"scipy.{frozen.dist.name}({', '.join(arguments)})".removesuffix("()")
    return replace(_from_scipy(label, frozen.dist, frozen.args, frozen.kwds), token=uuid.uuid4())


def _called(name: str, arguments: list[str]) -> Population:
    pairs = [[part.strip() for part in argument.rpartition("=")[::2]] for argument in arguments]
    plain = [float(text) for key, text in pairs if not key]
    keyed = {key: float(text) for key, text in pairs if key}
    if len(plain) + len(keyed) < len(pairs):
        raise ValueError("one is given twice")
    if name.startswith("scipy."):
        label = _label(name, plain, keyed)
        return _from_scipy(label, _family(name.rpartition(".")[2]), plain, keyed)
    shape = _SHAPES[check_name(name, [*_SHAPES, "scipy.NAME"], "population")]
    bound, location, scale = _bind(list(shape.defaults), plain, keyed)
    bound = shape.defaults | bound
    if not all(0 < x < math.inf for x in bound.values()):
        raise ValueError(f"{' and '.join(bound)} must be positive")
    placed = [] if location is None and scale == 1 else [location or 0.0, scale]
    label = _label(name, [*bound.values(), *placed], {})
    resolution = bound.get("resolution", 0.0)
    return Population(
        label, shape.build(**bound), location or 0.0, scale, resolution, shape.is_light
    )


def _from_scipy(label: str, family: Any, plain: Any, keyed: dict[str, Any]) -> Population:
    """With `loc`, readings lie where SciPy puts them; without it their median is zero."""
    names = family.shapes.replace(",", " ").split() if family.shapes else []
    bound, location, scale = _bind(names, list(plain), keyed)
    if len(bound) < len(names):
        raise ValueError(f"it needs {', '.join(names)}")
    distribution = family(**bound)
    if not math.isfinite(median := float(distribution.median())):
        raise ValueError("they are outside its range")
    truth = 0.0 if location is None else location + scale * median
    # SciPy then solves an equation for each reading.
    generic = all(
        getattr(type(family), name).__qualname__.startswith("rv_") for name in ("_rvs", "_ppf")
    )
    return Population(label, distribution, truth, scale, is_slow=generic)


def _bind(
    names: list[str], plain: list[float], keyed: dict[str, float]
) -> tuple[dict[str, float], float | None, float]:
    """The shape's own parameters, then the location if it is stated, and the scale."""
    known = [*names, "location", "scale"]
    keyed = {"location" if key == "loc" else key: value for key, value in keyed.items()}
    if len(plain) > len(known) or not keyed.keys() <= set(known[len(plain) :]):
        raise ValueError(f"it takes {', '.join(known)}")
    bound = dict(zip(known, plain, strict=False)) | keyed
    location, scale = bound.pop("location", None), bound.pop("scale", 1.0)
    if not (0 < scale < math.inf and math.isfinite(location or 0)):
        raise ValueError("the location must be finite and the scale positive")
    return bound, location, float(scale)


def _label(name: str, plain: list[float], keyed: dict[str, float]) -> str:
    arguments = [*(f"{x:.15g}" for x in plain), *(f"{key}={x:.15g}" for key, x in keyed.items())]
    return f"{name}({', '.join(arguments)})".removesuffix("()")
