"""Populations as studies name them: `student-t(3)`, `laplace(59.4, 0.1)`, `scipy.gamma(2)`.

A series names the population that it is built on: `spikes(0.05, 10, of=ar1(0.6, of=laplace))`.
"""

import math
import re
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from bayes_laplace.arguments import check_name
from bayes_laplace.errors import InputError
from bayes_laplace.harness.generate.parameters import (
    bind,
    numbers_in,
    split_arguments,
    take_text,
    written,
)
from bayes_laplace.harness.generate.populations import Population
from bayes_laplace.harness.generate.series import (
    AutoregressiveOf,
    CounterLog,
    Days,
    MovingAverage,
    Spikes,
)
from bayes_laplace.harness.generate.shapes import Autoregressive, Contaminated, Resampled
from bayes_laplace.plugins.populations import CodedPopulation
from bayes_laplace.plugins.source import PluginFile
from bayes_laplace.reading import read_readings

_CALL = re.compile(r"\s*([\w.-]+)\s*(?:\((.*)\))?\s*")
_CODE = re.compile(r"\s*(.+\.py(?::\w+)?)\s*(?:\(([^()]*)\))?\s*", re.IGNORECASE)
_RESAMPLE = re.compile(r"\s*resample\s*\((.+)\)\s*")
_ON_A_FILE = re.compile(r"\bof\s*=\s*(resample\b|[^(),]*\.py\b)", re.IGNORECASE)
_DEEPEST = 8  # brackets in one name; each series that is built on another adds one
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
# Those built on another population, which is the normal one unless `of` names it.
_SERIES = {
    "ar1": _Shape(AutoregressiveOf, {"rho": 0.5}, positive=False),
    "moving-average": _Shape(MovingAverage, {"width": 5}),
    "days": _Shape(Days, {"count": 10, "effect": 1}),
    "spikes": _Shape(Spikes, {"share": 0.05, "width": 10}),
    "counter": _Shape(CounterLog, {"rho": 0.95, "wander": 0.5}, positive=False),
}


def check_population(given: object) -> object:
    """Files are read only once the study's folder is known."""
    in_a_file = isinstance(given, str | Path) and (
        _CODE.fullmatch(str(given))
        or _RESAMPLE.fullmatch(str(given))
        or _ON_A_FILE.search(str(given))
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
            if text.count("(") > _DEEPEST:
                raise ValueError(f"it is built of more than {_DEEPEST} populations")
            population = _called(call[1], split_arguments(call[2]), folder)
            return replace(population, name=label_of(text)) if population.origin else population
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
    column, others = take_text("column", list(arguments))
    _, location, scale = bind([], *numbers_in(others))
    (readings,) = read_readings(folder / file.strip(" '\""), column=column)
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


def _called(name: str, arguments: list[str], folder: Path) -> Population:
    of, arguments = take_text("of", arguments)
    plain, keyed = numbers_in(arguments)
    if not name.startswith("scipy."):
        others = ["scipy.NAME", "resample(FILE)", "FILE.py"]
        name = check_name(name, [*(_SHAPES | _SERIES), *others], "population")
    if of is not None and name not in _SERIES:
        raise ValueError(f"only {', '.join(_SERIES)} are built on another population")
    if name.startswith("scipy."):
        label = written(name, plain, keyed)
        return _from_scipy(label, _family(name.rpartition(".")[2]), plain, keyed)

    base = parse_population("normal" if of is None else of, folder) if name in _SERIES else None
    shown_base = base.name if base and base.name != "normal" else None
    if name in _SHAPES and not shown_base:
        base = None  # a normal AR(1) starts exactly, with no warm-up
    shape = _SERIES[name] if base else _SHAPES[name]
    bound, location, scale = bind(list(shape.defaults), plain, keyed)
    bound = shape.defaults | bound
    if shape.positive and not all(0 < x < math.inf for x in bound.values()):
        raise ValueError(f"{' and '.join(bound)} must be positive")
    placed = [] if location is None and scale == 1 else [location or 0.0, scale]
    if base and location is None and base.location:
        location = base.location
        placed = placed and [location, scale]
    label = written(name, [*bound.values(), *placed], {}, of=shown_base)
    if base is None:
        return Population(
            label,
            shape.build(**bound),
            location=location or 0.0,
            scale=scale,
            resolution=bound.get("resolution", 0.0),
            is_light=shape.is_light,
            is_symmetric=True,
        )
    series = shape.build(**bound, of=base)
    return Population(
        label,
        series,
        location=location or 0.0,
        scale=scale,
        resolution=base.resolution,
        is_light=base.is_light and series.keeps_tails,
        is_symmetric=series.is_symmetric,
        most_drawn=series.most_drawn,
        origin=base.origin,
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
