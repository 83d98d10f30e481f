"""τ by plain simulation of whole samples, independent of the exact theory."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.limits import MAX_SIMULATED_READINGS

_READINGS_IN_BATCH = 1 << 17  # stays in the processor's cache
# Where single precision, which is twice as fast, moves u and U by under a hundredth of their Monte
# Carlo error. Fewer readings can tie, which makes s zero; more have too narrow a median.
SINGLE_PRECISION = range(6, 1001)
_BATCHES_IN_ROUND = 128  # for each thread: a fraction of a second's work
_WORD_BYTES = 8  # of the generator's raw output


def available_cores() -> int:
    """Those that this process may use, which can be fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def check_simulation(n: int, trials: int) -> None:
    """Raise `NoAnswerError` if so many samples of size n would take too long."""
    if n * trials > MAX_SIMULATED_READINGS:
        raise NoAnswerError(
            f"{trials:,} trials of n = {n:,} pass the limit of {MAX_SIMULATED_READINGS:,} "
            "simulated readings: ask for fewer trials."
        )


def simulate_pivot(
    n: int, trials: int, rng: np.random.Generator, threads: int | None = None
) -> Floats:
    """τ = −m/s, of shape (trials,), for samples of size n from Laplace(0, 1).

    m is a sample's median and s its mean absolute deviation from m. Each batch has a generator of
    its own, seeded by its place, so the number of threads does not change the result.
    """
    check_simulation(n, trials)
    rows = max(1, _READINGS_IN_BATCH // n)
    batches = range(0, trials, rows)
    threads = min(threads or available_cores(), len(batches))
    entropy = rng.integers(1 << 63, size=2).tolist()
    width = 4 if n in SINGLE_PRECISION else 8  # bytes in a reading
    tau = np.empty(trials)

    def fill(starts: range) -> None:
        buffer = np.empty((rows, n), f"f{width}")
        for start in starts:
            x = buffer[: trials - start]
            count = math.ceil(x.nbytes / _WORD_BYTES)
            words = np.random.SFC64([*entropy, start]).random_raw(count)
            fill_ordered(x, words.view(f"i{width}")[: x.size].reshape(x.shape))
            tau[start : start + rows] = pivots(x)

    with ThreadPoolExecutor(threads) as pool:
        # Rounds keep Ctrl-C prompt: a thread cannot be interrupted.
        for first in range(0, len(batches), _BATCHES_IN_ROUND * threads):
            part = batches[first : first + _BATCHES_IN_ROUND * threads]
            list(pool.map(fill, [part[i::threads] for i in range(threads)]))
    return tau


def fill_ordered(x: NDArray[np.floating], words: NDArray[np.signedinteger]) -> None:
    """Rising rows of Laplace readings, from random integers as wide as `x`, which are used up.

    A word w gives sign(w)·log(|w|/limit). That rises with w read as unsigned, and integers are the
    quicker to sort.
    """
    lowest = np.iinfo(words.dtype).min
    words.view(f"u{words.itemsize}").sort(axis=1)
    words |= 1  # odd integers are symmetric about zero, and never zero
    x[...] = words
    np.abs(x, out=x)
    x *= -1 / lowest
    np.log(x, out=x)
    words &= lowest  # the sign bit alone, which then flips that of the logarithm
    np.bitwise_xor(x.view(words.dtype), words, out=x.view(words.dtype))


def pivots(x: NDArray[np.floating]) -> NDArray[Any]:
    """τ = −m/s, of shape (rows,), for ordered rows of shape (rows, n).

    n·s is the sum of the upper half of a row less the sum of its lower half.
    """
    n = x.shape[1]
    contrast = np.sign(np.arange(n, dtype=x.dtype) - (n - 1) / 2)
    return (x[:, (n - 1) // 2] + x[:, n // 2]) * (-n / 2) / np.einsum("ij,j->i", x, contrast)
