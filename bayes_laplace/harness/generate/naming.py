"""Populations as studies name them: `student-t(3)`, `laplace(59.4, 0.1)`, `scipy.gamma(2)`."""

import math
import re
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from bayes_laplace.arguments import check_name
from bayes_laplace.errors import InputError
from bayes_laplace.harness.generate.parameters import bind, numbers_in, written
from bayes_laplace.harness.generate.populations import Population
from bayes_laplace.harness.generate.shapes import Autoregressive, Contaminated, Resampled
from bayes_laplace.plugins.populations import CodedPopulation
from bayes_laplace.plugins.source import PluginFile
from bayes_laplace.reading import read_readings

_CALL = re.compile(r"\s*([\w.-]+)\s*(?:\((.*)\))?\s*")
_CODE = re.compile(r"\s*(.+\.py(?::\w+)?)\s*(?:\(([^()]*)\))?\s*", re.IGNORECASE)
_RESAMPLE = re.compile(r"\s*resample\s*\((.+)\)\s*")
_MOST_CALLS = 50_000  # of a user's function for a pool of rare data sets: about a second


def _family(name: str) -> Any:
    from scipy import stats

    family = getattr(stats, name, None)
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise InputError(f"SciPy has no distribution {name!r}.")
    return family


@dataclass(frozen=True)
class _Shape:
    build: Callable[..., Any]
    defaults: dict[str, float] = field(default_factory=dict)  # its parameters
    is_light: bool = False
    positive: bool = True  # whether they must be


_SHAPES = {
    "laplace": _Shape(lambda: _family("laplace")(), is_light=True),
    "normal": _Shape(lambda: _family("norm")(), is_light=True),
    "student-t": _Shape(lambda nu: _family("t")(nu), {"nu": 3}),
    "contaminated-normal": _Shape(Contaminated, {"share": 0.1, "width": 5}),
    "rounded": _Shape(lambda resolution: _family("laplace")(), {"resolution": 0.5}, is_light=True),
    "rounded-normal": _Shape(
        lambda resolution: _family("norm")(), {"resolution": 0.5}, is_light=True
    ),
    "cauchy": _Shape(lambda: _family("cauchy")()),
    "ar1": _Shape(Autoregressive, {"rho": 0.5}, is_light=True, positive=False),
}


def check_population(given: object) -> object:
    """Files are read only once the study's folder is known."""
    in_a_file = isinstance(given, str | Path) and (
        _CODE.fullmatch(str(given)) or _RESAMPLE.fullmatch(str(given))
    )
    return given if in_a_file or given is None else parse_population(given)


def label_of(name: str) -> str:
    population = check_population(name)
    return population.name if isinstance(population, Population) else " ".join(name.split())


def parse_population(given: object, folder: Path = Path()) -> Population:
    """From text, a function, or a frozen SciPy distribution."""
    if isinstance(given, Population):
        return given
    text = str(given) if isinstance(given, str | Path) else ""
    try:
        if all(hasattr(given, attribute) for attribute in ("rvs", "median", "dist")):
            return _frozen(given)
        if callable(given) and not hasattr(given, "rvs"):
            code = CodedPopulation(given).check()
            return Population(
                code.name, code, most_drawn=_MOST_CALLS, source=given, token=uuid.uuid4()
            )
        if call := _RESAMPLE.fullmatch(text):
            return _resampled(label_of(text), folder, *call[1].split(","))
        if call := _CODE.fullmatch(text):
            return _coded(label_of(text), PluginFile.read(call[1], folder, "population"), call[2])
        if call := _CALL.fullmatch(text):
            return _called(call[1], call[2].split(",") if call[2] else [])
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"The parameters of the population {given!r} are wrong: {error}."
        ) from None
    raise InputError(f"Cannot read the population {given!r}: write it like student-t(3).")


def _coded(label: str, file: PluginFile, arguments: str | None) -> Population:
    _, location, scale = bind([], *numbers_in(arguments.split(",") if arguments else []))
    code = CodedPopulation(file).check()
    return Population(
        label,
        code,
        location=location or 0.0,
        scale=scale,
        most_drawn=_MOST_CALLS,
        origin=file.sha256,
    )


def _resampled(label: str, folder: Path, file: str, *arguments: str) -> Population:
    """The true value is the median of the file's readings, unless a location is stated."""
    columns = [
        a.partition("=")[2].strip() for a in arguments if a.partition("=")[0].strip() == "column"
    ]
    others = [a for a in arguments if a.partition("=")[0].strip() != "column"]
    _, location, scale = bind([], *numbers_in(others))
    (readings,) = read_readings(
        folder / file.strip(" '\""), column=columns[-1] if columns else None
    )
    doubles = readings.as_doubles()
    shape = Resampled(readings.values if doubles is None else doubles)
    assert readings.source is not None
    truth = shape.median() if location is None else location
    return Population(label, shape, location=truth, scale=scale, origin=readings.source.sha256)


def _frozen(frozen: Any) -> Population:
    arguments = [*map(str, frozen.args), *(f"{key}={v}" for key, v in frozen.kwds.items())]
    label = f"scipy.{frozen.dist.name}({', '.join(arguments)})".removesuffix("()")
    return replace(
        _from_scipy(label, frozen.dist, frozen.args, frozen.kwds), source=frozen, token=uuid.uuid4()
    )


def _called(name: str, arguments: list[str]) -> Population:
    plain, keyed = numbers_in(arguments)
    if name.startswith("scipy."):
        label = written(name, plain, keyed)
        return _from_scipy(label, _family(name.rpartition(".")[2]), plain, keyed)
    shape = _SHAPES[
        check_name(name, [*_SHAPES, "scipy.NAME", "resample(FILE)", "FILE.py"], "population")
    ]
    bound, location, scale = bind(list(shape.defaults), plain, keyed)
    bound = shape.defaults | bound
    if shape.positive and not all(0 < x < math.inf for x in bound.values()):
        raise ValueError(f"{' and '.join(bound)} must be positive")
    placed = [] if location is None and scale == 1 else [location or 0.0, scale]
    label = written(name, [*bound.values(), *placed], {})
    resolution = bound.get("resolution", 0.0)
    return Population(
        label,
        shape.build(**bound),
        location=location or 0.0,
        scale=scale,
        resolution=resolution,
        is_light=shape.is_light,
    )


def _from_scipy(label: str, family: Any, plain: Any, keyed: dict[str, Any]) -> Population:
    """With `loc`, readings lie where SciPy puts them; without it their median is zero."""
    names = family.shapes.replace(",", " ").split() if family.shapes else []
    bound, location, scale = bind(names, list(plain), keyed)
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
    return Population(
        label, distribution, location=truth, scale=scale, most_drawn=0 if generic else math.inf
    )
