"""Each piece of work beside its baseline, in one run: `python benchmarks/run.py [ROW ...]`."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import baselines
import numpy as np
import psutil

import bayes_laplace as bl
from bayes_laplace.consensus.registry import CONSENSUS_METHODS
from bayes_laplace.distributions.gaps import gaps
from bayes_laplace.provenance import versions

SIZES, PROBABILITIES = range(11, 71), (0.9, 0.95, 0.99)
Line = tuple[str, str, str, bool]  # ours, the baseline, the ratio with its target, whether met


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The fastest of so many runs, with nothing cached."""
    times = []
    for _ in range(repeats):
        gaps.cache_clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def faster(ours: float, baseline: float, target: float) -> Line:
    ratio = f"{baseline / ours:.2f} × faster (target {target:g})"
    return f"{ours:.3g} s", f"{baseline:.3g} s", ratio, baseline / ours >= target


def at_most(ours: float, baseline: float, target: float) -> Line:
    ratio = f"{ours / baseline:.2f} × the time (at most {target:g})"
    return f"{ours:.3g} s", f"{baseline:.3g} s", ratio, ours / baseline <= target


def exact_seconds(sizes: range | list[int]) -> float:
    return seconds(lambda: [(t.std(), t.interval(PROBABILITIES)) for t in map(bl.pivot, sizes)], 5)


@cache
def plain_simulation() -> float:
    return seconds(lambda: baselines.simulate(SIZES, PROBABILITIES, 100_000))


def exact() -> Line:
    return faster(exact_seconds(SIZES), plain_simulation(), 100)


def monte_carlo() -> Line:
    ours = seconds(lambda: bl.table(SIZES, PROBABILITIES, "monte-carlo", rng=0), 3)
    return faster(ours, plain_simulation(), 6)


def million() -> Line:
    return at_most(exact_seconds([10**6]), exact_seconds([10**4]), 15)


def pymc() -> Line:
    import bayes_laplace.bayes.sampler  # noqa: F401  (imports count on neither side)

    data, ess = np.random.default_rng(0).laplace(size=(200, 15)), []

    def fit_all() -> None:
        for seed, x in enumerate(data):
            diagnostics = bl.evaluate(x, "pymc", rng=seed, draws=1000).diagnostics
            ess.append((diagnostics["ess_bulk"] or 0) if diagnostics else 0)

    ours = seconds(fit_all)
    theirs = seconds(lambda: ess.append(baselines.sample_in_a_loop(data[:20])))
    return faster(ours, theirs * sum(ess[:-1]) / ess[-1], 25)


def posterior() -> Line:
    data = np.random.default_rng(0).laplace(size=(10_000, 20))

    def closed_form() -> np.ndarray:
        found = bl.posterior(data)
        return np.array([found.std(), *found.interval(0.95)]).T

    plain: list[tuple[float, float, float]] = []
    theirs = seconds(lambda: plain.extend(map(baselines.posterior_by_quadrature, data[:20])))
    np.testing.assert_allclose(closed_form()[:20], plain, atol=1e-6)
    return faster(seconds(closed_form, 5), theirs * 500, 1000)


def python(*arguments: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)


def finish(process: subprocess.Popen[bytes]) -> None:
    if process.wait():
        raise RuntimeError(f"{process.args!r} failed")


def start_up() -> Line:
    file = Path(__file__).parent.parent / "examples" / "iodine-125.csv"
    command = "-m", "bayes_laplace", "evaluate", str(file), "--method", "exact"
    ours = seconds(lambda: finish(python(*command)), 7)
    return at_most(ours, seconds(lambda: finish(python("-c", "import scipy.stats")), 7), 1.5)


def memory() -> Line:
    process = python("-m", "bayes_laplace", "table", "-n70", "--method=monte-carlo", "--trials=1e7")
    watched, peak = psutil.Process(process.pid), 0
    while process.poll() is None:
        peak = max(peak, watched.memory_info().rss)
        time.sleep(0.002)
    finish(process)
    return f"{peak / 1e6:.0f} MB", "", f"{peak / 500e6:.2f} of 500 MB", peak < 500e6


def comparison(count: int, *options: str) -> tuple[float, float]:
    """Elapsed and CPU seconds of `consensus --out` on so many laboratories."""
    rng = np.random.default_rng(0)
    u = 3 ** rng.uniform(-0.5, 0.5, count)
    table = np.c_[100 + rng.laplace(size=count) + rng.normal(0, u), u]
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(file := f"{folder}/labs.csv", table, "%.3f", ",", header="value,u", comments="")
        command = "-m", "bayes_laplace", "consensus", file, "--out", f"{folder}/out", *options
        before = os.times()
        finish(python(*command))
        after = os.times()
    return after.elapsed - before.elapsed, sum(after[2:4]) - sum(before[2:4])


def tenfold(*options: str) -> Line:
    comparison(10, *options)  # fills the caches of fonts and compiled code
    (few, few_cpu), (many, many_cpu) = comparison(100, *options), comparison(1000, *options)
    ratio = f"{many / few:.2f} × the time, {many_cpu / few_cpu:.2f} × the CPU time (under 3)"
    return f"{many:.3g} s", f"{few:.3g} s", ratio, max(many / few, many_cpu / few_cpu) < 3


def laboratories() -> Line:
    return tenfold()


def analytic() -> Line:
    names = (name for name, method in CONSENSUS_METHODS.items() if not method.simulates)
    return tenfold(*(f"--method={name}" for name in names))


def workers() -> Line:
    study = bl.Study(sizes=SIZES, probabilities=PROBABILITIES, methods="monte-carlo", trials=10**6)
    two = seconds(lambda: bl.validate(study, workers=2))
    return faster(two, seconds(lambda: bl.validate(study, workers=1)), 1.7)


ROWS = {
    row.__name__: row
    for row in (
        exact,
        monte_carlo,
        million,
        posterior,
        start_up,
        memory,
        workers,
        pymc,
        laboratories,
        analytic,
    )
}

if __name__ == "__main__":
    print(f"{os.cpu_count()} cores;", ", ".join(f"{k} {v}" for k, v in versions().items()))
    print(f"{'work':12}{'ours':>10}{'baseline':>12}  ratio")
    for name in sys.argv[1:] or ROWS:
        own, baseline, ratio, met = ROWS[name]()
        print(f"{name:12}{own:>10}{baseline:>12}  {ratio}{'' if met else '  MISSED'}", flush=True)
