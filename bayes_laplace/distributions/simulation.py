"""τ by plain simulation of whole samples, independent of the exact theory."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.limits import MAX_SIMULATED_READINGS

_READINGS_IN_BATCH = 1 << 15  # stays in the processor's cache
_BATCHES_IN_STREAM = 8


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def check_simulation(n: int, trials: int) -> None:
    if n * trials > MAX_SIMULATED_READINGS:
        raise NoAnswerError(
            f"{trials:,} trials of n = {n:,} pass the limit of {MAX_SIMULATED_READINGS:,} "
            "simulated readings: ask for fewer trials."
        )


def simulate_pivot(
    n: int, trials: int, rng: np.random.Generator, threads: int | None = None
) -> Floats:
    """τ = −m/s for samples from Laplace(0, 1). The number of threads does not change it."""
    check_simulation(n, trials)
    rows = max(1, _READINGS_IN_BATCH // n)
    stream_length = rows * _BATCHES_IN_STREAM
    streams = range(0, trials, stream_length)
    threads = min(threads or available_cores(), len(streams))
    entropy = rng.integers(1 << 63, size=2).tolist()
    # In an ordered sample, n·s is the upper half less the lower half.
    contrast = np.sign(np.arange(n) - (n - 1) / 2) / n
    tau = np.empty(trials)

    def fill(starts: range) -> None:
        buffer = np.empty((rows, n))
        for start in starts:
            stream = np.random.Generator(np.random.SFC64([*entropy, start]))
            for first in range(start, min(start + stream_length, trials), rows):
                x = buffer[: trials - first]
                _fill_laplace(x.reshape(-1), stream)
                x.sort(axis=1)
                median = (x[:, (n - 1) // 2] + x[:, n // 2]) / 2
                tau[first : first + rows] = -median / np.einsum("ij,j->i", x, contrast)

    with ThreadPoolExecutor(threads) as pool:
        # Rounds keep Ctrl-C prompt: a thread cannot be interrupted.
        for first in range(0, len(streams), 64 * threads):
            batch = streams[first : first + 64 * threads]
            list(pool.map(fill, [batch[i::threads] for i in range(threads)]))
    return tau


def _fill_laplace(x: Floats, rng: np.random.Generator) -> None:
    """Exponentials with random signs: three times as fast as `Generator.laplace`."""
    rng.standard_exponential(out=x)
    words = rng.bit_generator.random_raw(len(x) // 64 + 1)
    signs = np.unpackbits(words.view(np.uint8), count=len(x)).view(np.int8)
    x *= 1 - 2 * signs
