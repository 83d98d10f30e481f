"""Readings as a checked batch, their normal scores, and the terms of a trend."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError, ReadingsError

_BLOM_OFFSET = 3 / 8  # Blom's plotting position, which nearly gives the expected order statistics


def as_batch(readings: ArrayLike, *, fewest: int = 2) -> Floats:
    """The readings as finite numbers of shape (series, n), with n at least `fewest`."""
    try:
        batch = np.atleast_2d(np.asarray(readings, dtype=float))
    except (TypeError, ValueError):
        raise InputError("The readings must be numbers, in series of equal length.") from None
    if batch.ndim > 2 or len(batch) == 0:
        raise InputError(f"The readings must have the shape (n,) or (series, n): {batch.shape}.")
    if batch.shape[1] < fewest:
        raise ReadingsError(f"This needs at least {fewest} readings, and has {batch.shape[1]}.")
    if not np.isfinite(batch).all():
        raise ReadingsError("A series must hold finite numbers only, with none missing.")
    return batch


def normal_scores(batch: Floats) -> Floats:
    """Φ⁻¹((R − 3/8)/(n + 1/4)) of each reading's rank R, standardised; shape (series, n).

    Equal readings share the mean of their ranks. A series of equal readings scores 0 throughout.
    """
    n = batch.shape[1]
    order = np.argsort(batch, axis=1)
    ordered = np.take_along_axis(batch, order, axis=1)
    starts_run = np.ones(batch.shape, dtype=bool)
    starts_run[:, 1:] = ordered[:, 1:] != ordered[:, :-1]
    starts = np.flatnonzero(starts_run)
    lengths = np.diff(starts, append=batch.size)
    ranks = starts % n + (lengths + 1) / 2
    of_runs = special.ndtri((ranks - _BLOM_OFFSET) / (n + 1 - 2 * _BLOM_OFFSET))
    scores = np.empty(batch.shape)
    np.put_along_axis(scores, order, np.repeat(of_runs, lengths).reshape(batch.shape), axis=1)
    return standardised(scores)


def standardised(rows: Floats) -> Floats:
    """Each row moved to the mean 0 and scaled to Σz² = n − 1. A constant row becomes 0."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    deviation = centred.std(axis=1, ddof=1, keepdims=True)
    return np.divide(centred, deviation, out=np.zeros_like(centred), where=deviation > 0)


def trend_terms(covariate: Floats, *, degree: int) -> Floats:
    """Orthonormal polynomials of degree 1 to `degree` in the covariate; shape (degree, n).

    Each is orthogonal to a constant, and has a positive leading coefficient.
    """
    scaled = (covariate - covariate.mean()) / np.ptp(covariate)
    basis, triangle = np.linalg.qr(np.vander(scaled, degree + 1, increasing=True))
    return (basis * np.sign(np.diag(triangle))).T[1:]


def without_terms(scores: Floats, terms: Floats) -> Floats:
    """The scores less their least-squares fit by orthonormal `terms`, standardised again."""
    return standardised(scores - (scores @ terms.T) @ terms)
