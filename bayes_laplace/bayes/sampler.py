"""The one sampling adapter: a compiled model with its data, fitted by nutpie."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import nutpie
import pyarrow

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.compiling.compiled import Compiled
from bayes_laplace.bayes.diagnostics import diagnose
from bayes_laplace.bayes.fit import Chains, Effort
from bayes_laplace.bayes.retry import with_retry
from bayes_laplace.errors import NoAnswerError

# For some of the free variables: from a jitter between −1 and 1 to a start, on the unbounded scale.
Starts = Mapping[str, Callable[[Floats], Floats]]

STARTS_TRIED = 200
_STARTS_KEPT = 16
_STATISTICS = {
    "diverging": "diverging",
    "energy": "energy",
    "logp": "lp",
    "depth": "tree_depth",
    "n_steps": "n_steps",
    "step_size": "step_size",
}


def sample(model: Compiled, starts: Starts, effort: Effort, rng: np.random.Generator) -> Chains:
    """Fit once and, if the diagnostics fail, once more with longer and finer chains."""
    points = _starting_points(model, starts, rng)
    judged = list(dict.fromkeys([*model.free, "mu"]))

    def attempt(effort: Effort) -> Chains:
        draws, stats = run_chains(model, points, effort, rng)
        divergences = int(stats["diverging"].sum())
        return Chains(draws, diagnose((draws[k] for k in judged), divergences, attempts=1), stats)

    return with_retry(attempt, effort, judged)


def _starting_points(model: Compiled, starts: Starts, rng: np.random.Generator) -> Floats:
    """Checked here, since nutpie's threads outlive a failed start and crash Python's exit."""
    columns = []
    for name, size in model.free.items():
        jitter = rng.uniform(-1, 1, (STARTS_TRIED, size))
        with np.errstate(all="ignore"):
            start = starts[name](jitter) if name in starts else jitter
        columns.append(np.where(np.isfinite(start), start, jitter))  # outside a prior's bounds
    points = []
    for point in np.hstack(columns):
        density, gradient = model.log_and_gradient(point)
        if np.isfinite(density) and np.isfinite(gradient).all():
            points.append(point)
        if len(points) == _STARTS_KEPT:
            break
    if not points:
        raise NoAnswerError(
            "The sampler cannot start: the model's density or its gradient is not finite "
            "near these data."
        )
    return np.array(points)


def run_chains(
    model: Compiled, points: Floats, effort: Effort, rng: np.random.Generator
) -> tuple[dict[str, Floats], dict[str, Any]]:
    """The draws and statistics of chains from points where the density is finite."""
    # A blocking call would swallow Ctrl-C and return half a trace as if it were whole.
    running = nutpie.sample(
        replace(model.for_nutpie, initial_point_func=lambda seed: points[seed % len(points)]),
        draws=effort.draws,
        tune=effort.tune,
        chains=effort.chains,
        cores=effort.cores,
        target_accept=effort.target_accept,
        seed=int(rng.integers(1, 1 << 62)),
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
        for name, shape in model.for_nutpie.shapes.items()
        if not name.endswith("__")  # PyMC's transformed copies
    }
    stats = {
        name: _after_tuning(statistics, own, (), effort.draws) for own, name in _STATISTICS.items()
    }
    return draws, stats


def check_layout(posterior: list[Any], statistics: list[Any], draws: int) -> None:
    """nutpie's raw trace is not a public format: make sure that it ends with the draws wanted."""
    for chain, figures in zip(posterior, statistics, strict=True):
        tuning = pyarrow.array(figures.column("tuning")).to_numpy(zero_copy_only=False)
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


def scatter(n: int) -> float:
    """Starts within this lie about twice as widely as the posterior of μ/s, or of log σ."""
    return float(3 / np.sqrt(n))
