"""u/s, U/s and k of one method at one n, with their Monte Carlo errors."""

import math
from dataclasses import dataclass, field

import numpy as np

from bayes_laplace.arrays import Floats, Record


def standard_error(values: Floats) -> Floats:
    """Of the mean along the last axis."""
    count = values.shape[-1]
    if count < 2:
        return np.full(values.shape[:-1], math.nan)
    return np.asarray(values.std(axis=-1, ddof=1) / math.sqrt(count))


def with_factors(figures: Floats) -> Floats:
    """From [u, U…] to [u, U…, k…]."""
    return np.r_[
        figures, figures[1:] / figures[0] if np.isfinite(figures[0]) else figures[1:] * math.nan
    ]


def with_factor_influences(relative: Floats) -> Floats:
    """The same for relative influences, one column a data set: log k = log U − log u."""
    return np.vstack([relative, relative[1:] - relative[0]])


@dataclass(frozen=True)
class Figures:
    """Arrays are [u, U at each p, k at each p]."""

    values: Floats
    errors: Floats
    trials: int = 0
    failures: dict[int, str] = field(default_factory=dict)
    flags: dict[int, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    details: list[Record] | None = None
