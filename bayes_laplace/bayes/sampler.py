"""The one sampling adapter: a PyMC model compiled once, then fitted to any data by nutpie."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import nutpie
import pyarrow
import pymc as pm
import pytensor
from pymc.initial_point import make_initial_point_fn

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.diagnostics import diagnose
from bayes_laplace.bayes.fit import Diagnostics, Effort, Fit
from bayes_laplace.errors import NoAnswerError

Starts = Mapping[str, Callable[[np.random.Generator], float]]

# Between the middle two of an even number of readings the Laplace likelihood is level, and
# nutpie aborts on a gradient of exactly zero. This slope is far below a double's last digit.
_SLOPE = 1e-100
_STARTS_KEPT, _STARTS_TRIED = 16, 200
_STATISTICS = {
    "diverging": "diverging",
    "energy": "energy",
    "logp": "lp",
    "depth": "tree_depth",
    "n_steps": "n_steps",
    "step_size": "step_size",
}


@dataclass(frozen=True)
class Chains:
    draws: dict[str, Floats]
    diagnostics: Diagnostics
    sample_stats: dict[str, Any]

    def as_fit(
        self,
        centre: float,
        unit: float,
        standardised: Floats,
        others: dict[str, Floats],
        observed: Floats,
        moments_below: float,
    ) -> Fit:
        sampling = self.diagnostics, self.sample_stats
        return Fit(centre, unit, standardised, others, *sampling, observed, moments_below)


class Sampler:
    """NUTS for a model whose data are `pm.Data`.

    `started` names the scalar variables whose chains start where the caller says, near the
    data: a vague prior's centre can be any distance away.
    """

    def __init__(self, model: Any, started: tuple[str, ...] = ()) -> None:
        self._model = model
        self._lock = threading.Lock()
        self._starts = {name: pytensor.shared(np.array(1.0)) for name in started}
        with model:
            pm.Potential("never_level", _SLOPE * sum(rv.sum() for rv in model.free_RVs))
        # Only the density needs Numba; compiling the starting points too would take seconds.
        with pytensor.config.change_flags(mode="FAST_COMPILE"):
            self._compiled = nutpie.compile_pymc_model(model)
            self._near_data = make_initial_point_fn(
                model=model,
                overrides={model[name]: start for name, start in self._starts.items()},
                jitter_rvs={rv for rv in model.free_RVs if rv.name not in started},
            )
        self._value_names = [model.rvs_to_values[rv].name for rv in model.free_RVs]
        # A variable that the density does not use is unknown to the compiled model.
        functions = self._compiled.logp_func, self._compiled.expand_func
        self.used_data = {shared.name for function in functions for shared in function.get_shared()}

    def sample(
        self,
        data: Mapping[str, Any],
        starts: Starts,
        effort: Effort,
        rng: np.random.Generator,
    ) -> Chains:
        """Fit once and, if the diagnostics fail, once more with longer and finer chains."""
        seeds = rng.integers(1, 1 << 62, size=2).tolist()
        with self._lock:
            for name, value in data.items():
                self._model[name].set_value(np.asarray(value, dtype=float))
            compiled = replace(
                self.with_data(data),
                initial_point_func=self._starting_points(starts, rng),
            )
            chains = self._run(compiled, effort, seeds[0], attempt=1)
            if chains.diagnostics.problems:
                chains = self._run(compiled, effort.more_careful(), seeds[1], attempt=2)
        return chains

    def with_data(self, data: Mapping[str, Any]) -> Any:
        """nutpie's compiled model, with a copy of these data."""
        return self._compiled.with_data(**{k: v for k, v in data.items() if k in self.used_data})

    def explore(
        self, data: Mapping[str, Any], points: Floats, effort: Effort, rng: np.random.Generator
    ) -> dict[str, Floats]:
        """The draws of chains from points where the density is finite, with no second attempt."""
        compiled = replace(
            self.with_data(data), initial_point_func=lambda seed: points[seed % len(points)]
        )
        return self._draw(compiled, effort, int(rng.integers(1, 1 << 62)))[0]

    def _starting_points(self, starts: Starts, rng: np.random.Generator) -> Callable[[int], Floats]:
        """Checked here, since nutpie's threads outlive a failed start and crash Python's exit."""
        points = []
        for seed in rng.integers(1 << 31, size=_STARTS_TRIED).tolist():
            for name, start in self._starts.items():
                start.set_value(np.array(starts[name](rng)))
            with np.errstate(all="ignore"):
                values = self._near_data(seed)
            point = np.concatenate([np.ravel(values[name]) for name in self._value_names])
            if not np.isfinite(point).all():  # the data lie outside a prior's bounds
                point = np.where(np.isfinite(point), point, self._compiled.initial_point_func(seed))
            density, gradient = self._compiled.logp_func(point)
            if np.isfinite(density) and np.isfinite(gradient).all():
                points.append(point)
            if len(points) == _STARTS_KEPT:
                break
        if not points:
            raise NoAnswerError(
                "The sampler cannot start: the model's density or its gradient is not finite "
                "near these data."
            )
        return lambda seed: points[seed % len(points)]

    def _run(self, compiled: Any, effort: Effort, seed: int, attempt: int) -> Chains:
        draws, stats = self._draw(compiled, effort, seed)
        judged = [rv.name for rv in self._model.free_RVs]
        judged += ["mu"] if "mu" not in judged else []
        diagnostics = diagnose((draws[k] for k in judged), int(stats["diverging"].sum()), attempt)
        return Chains(draws, diagnostics, stats)

    def _draw(
        self, compiled: Any, effort: Effort, seed: int
    ) -> tuple[dict[str, Floats], dict[str, Any]]:
        # A blocking call would swallow Ctrl-C and return half a trace as if it were whole.
        running = nutpie.sample(
            compiled,
            draws=effort.draws,
            tune=effort.tune,
            chains=effort.chains,
            cores=effort.cores,
            target_accept=effort.target_accept,
            seed=seed,
            return_raw_trace=True,  # building an ArviZ trace takes as long as the sampling
            progress_bar=False,
            blocking=False,
        )
        try:
            trace = running.wait()
        except RuntimeError as error:
            cause = str(error).strip().splitlines()[0]
            raise NoAnswerError(f"The sampler could not fit these data ({cause}).") from error
        except KeyboardInterrupt:
            running.cancel()
            raise
        posterior, statistics = trace.get_arrow_trace()
        check_layout(posterior, statistics, effort.draws)
        draws = {
            name: _after_tuning(posterior, name, tuple(shape), effort.draws)
            for name, shape in compiled.shapes.items()
            if not name.endswith("__")  # PyMC's transformed copies
        }
        stats = {
            name: _after_tuning(statistics, own, (), effort.draws)
            for own, name in _STATISTICS.items()
        }
        return draws, stats


def check_layout(posterior: list[Any], statistics: list[Any], draws: int) -> None:
    """nutpie's raw trace is not a public format: make sure that it ends with the draws wanted."""
    for chain, figures in zip(posterior, statistics, strict=True):
        tuning = np.array(pyarrow.array(figures.column("tuning")).to_pylist(), dtype=bool)
        if chain.num_rows != len(tuning) or len(tuning) < draws or tuning[-draws:].any():
            raise NoAnswerError(
                f"nutpie {nutpie.__version__} did not end a chain with {draws} draws made after "
                "tuning, so none of them can be used."
            )


def _after_tuning(chains: list[Any], name: str, shape: tuple[int, ...], draws: int) -> Any:
    """One column of nutpie's Arrow batches, as (chain, draw, …)."""
    columns = [pyarrow.array(chain.column(name))[-draws:] for chain in chains]
    flat = [column.flatten() if hasattr(column, "flatten") else column for column in columns]
    values = [column.to_numpy(zero_copy_only=False) for column in flat]
    return np.reshape(values, (len(chains), draws, *shape))


def start_near(centre: float, spread: float, n: int) -> Starts:
    """Starts for `mu` and `sigma`, scattered about twice as widely as their posterior."""
    reach = 3 / np.sqrt(n)
    return {
        "mu": lambda rng: centre + spread * rng.uniform(-reach, reach),
        "sigma": lambda rng: spread * np.exp(rng.uniform(-reach, reach)),
    }
