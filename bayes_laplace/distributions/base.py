"""The interface of a frozen SciPy distribution, and its symmetric special case."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace import caveats
from bayes_laplace.arguments import check_probability, check_rng
from bayes_laplace.arrays import Floats, Seed
from bayes_laplace.distributions.numerics.roots import invert_tail
from bayes_laplace.errors import InputError

Shape = int | tuple[int, ...] | None


def as_floats(x: ArrayLike) -> Floats:
    """An array of doubles, or an InputError that shows what was given."""
    try:
        return np.asarray(x, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"Expected a number or an array of numbers, not {x!r}.") from None


def _as_probabilities(q: ArrayLike) -> Floats:
    q = as_floats(q)
    outside = ~((q >= 0) & (q <= 1))
    if outside.any():
        raise InputError(f"A probability must lie from 0 to 1, not {q[outside].flat[0]:g}.")
    return q


class Distribution(ABC):
    """A continuous distribution, or a batch of them, with the methods of a frozen one in SciPy.

    Scalars give scalars and arrays give arrays. A moment that diverges is inf or NaN.

    Attributes
    ----------
    batch_shape : tuple of int
        () for one distribution. Arguments are broadcast against it.

    Examples
    --------
    >>> import bayes_laplace as bl
    >>> bl.posterior([1, 2, 3, 4, 5]).batch_shape
    ()
    """

    batch_shape: tuple[int, ...] = ()

    @abstractmethod
    def _pdf(self, x: Floats) -> Floats:
        """The density, in the shape of x broadcast against the batch."""

    @abstractmethod
    def _tail(self, x: Floats, upper: bool) -> Floats:
        """P(X > x) if `upper`, and else P(X ≤ x)."""

    @abstractmethod
    def _quantile(self, q: Floats, upper: bool) -> Floats:
        """The x at which that tail holds q."""

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """By inversion, unless a subclass has a more direct way."""
        return self._quantile(np.asarray(rng.random(shape)), upper=False)

    @abstractmethod
    def mean(self) -> Any:
        """The expectation.

        Returns
        -------
        float or ndarray
            In the batch's shape. NaN where it does not exist.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(f"{bl.posterior([1, 2, 3, 4, 5]).mean():.3f}")
        3.000
        """

    @abstractmethod
    def std(self) -> Any:
        """The standard deviation.

        Returns
        -------
        float or ndarray
            In the batch's shape. Infinite where it diverges.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(bl.posterior([1, 2, 4]).std())
        inf
        """

    @property
    def kinks(self) -> Floats:
        """Where the density is known not to be smooth. They only speed up an integration."""
        return np.empty(0)

    @property
    def effective_draws(self) -> float:
        """How many independent draws it is worth: infinitely many, unless it rests on draws."""
        return math.inf

    def batches(self) -> list["Distribution"]:
        """If it rests on draws, the same from each share of them, to show its Monte Carlo error."""
        return []

    def pdf(self, x: ArrayLike) -> Any:
        """The probability density.

        Parameters
        ----------
        x : array_like
            Values of the variable.

        Returns
        -------
        float or ndarray
            The density at each x.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(f"{bl.posterior([1, 2, 3, 4, 5]).pdf(3):.3f}")
        0.535
        """
        return self._pdf(as_floats(x))[()]

    def cdf(self, x: ArrayLike) -> Any:
        """The distribution function.

        Parameters
        ----------
        x : array_like
            Values of the variable.

        Returns
        -------
        float or ndarray
            P(X ≤ x).

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(f"{bl.posterior([1, 2, 3, 4, 5]).cdf(4):.3f}")
        0.869
        """
        return self._tail(as_floats(x), upper=False)[()]

    def sf(self, x: ArrayLike) -> Any:
        """The survival function, 1 − `cdf`.

        Parameters
        ----------
        x : array_like
            Values of the variable.

        Returns
        -------
        float or ndarray
            P(X > x).

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(f"{bl.posterior([1, 2, 3, 4, 5]).sf(4):.3f}")
        0.131
        """
        return self._tail(as_floats(x), upper=True)[()]

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile function, the inverse of `cdf`.

        Parameters
        ----------
        q : array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            The x with P(X ≤ x) = q.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(f"{bl.posterior([1, 2, 3, 4, 5]).ppf(0.05):.3f}")
        1.472
        """
        return self._quantile(_as_probabilities(q), upper=False)[()]

    def isf(self, q: ArrayLike) -> Any:
        """The inverse of `sf`.

        Parameters
        ----------
        q : array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            The x with P(X > x) = q.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(f"{bl.posterior([1, 2, 3, 4, 5]).isf(0.05):.3f}")
        4.528
        """
        return self._quantile(_as_probabilities(q), upper=True)[()]

    def median(self) -> Any:
        """The quantile at ½.

        Returns
        -------
        float or ndarray
            In the batch's shape.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(f"{bl.posterior([1, 2, 3, 4, 5]).median():.3f}")
        3.000
        """
        return self.ppf(0.5)

    def var(self) -> Any:
        """The variance, the square of `std`.

        Returns
        -------
        float or ndarray
            In the batch's shape. Infinite where it diverges.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> print(f"{bl.posterior([1, 2, 3, 4, 5]).var():.3f}")
        0.953
        """
        return self.std() ** 2

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """The interval with equal tails that holds this probability.

        It warns if that looks like a significance level. An array is taken to be meant as it is.

        Parameters
        ----------
        confidence : array_like
            The coverage probability p, between 0 and 1.

        Returns
        -------
        low, high : float or ndarray
            The quantiles at (1 − p)/2 and (1 + p)/2.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> low, high = bl.posterior([1, 2, 3, 4, 5]).interval(0.9)
        >>> print(f"{low:.3f} {high:.3f}")
        1.472 4.528
        """
        ends = self.equal_tails(confidence)
        if (asked := as_floats(confidence)).size == 1:
            caveats.issue(caveats.of_probabilities([asked.item()]))
        return ends

    def equal_tails(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """`interval`, for a caller that has its own list of warnings."""
        tail = self._half_complement(confidence)
        return self.ppf(tail), self.isf(tail)

    def rvs(self, size: Shape = None, random_state: Seed = None, *, rng: Seed = None) -> Any:
        """Random draws.

        Parameters
        ----------
        size : int or tuple of int, optional
            Their shape. For a batch it ends with the batch's shape, as in SciPy.
        random_state, rng : int or numpy.random.Generator, optional
            The seed or generator, under either of SciPy's names for it.

        Returns
        -------
        float or ndarray
            The draws.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> bl.posterior([1, 2, 3, 4, 5]).rvs((2, 3), rng=1).shape
        (2, 3)
        """
        generator = check_rng(random_state if rng is None else rng)
        shape = np.broadcast_shapes(() if size is None else size, self.batch_shape)
        return self._draw(shape, generator)[()]

    @staticmethod
    def _half_complement(confidence: ArrayLike) -> Floats:
        """(1 − p)/2, for each coverage probability p once it is checked."""
        confidence = as_floats(confidence)
        for p in confidence.flat:
            check_probability(p)
        return (1 - confidence) / 2


class SymmetricDistribution(Distribution):
    """A distribution for samples of size n, symmetric about zero and given by its upper tail."""

    n: int
    _smooth = False  # whether the upper tail has four derivatives

    @abstractmethod
    def _upper_tail(self, t: Floats) -> tuple[Floats, Floats]:
        """P(T > t) and the density, for a flat array of finite t ≥ 0."""

    @abstractmethod
    def _guess_quantile(self, tail: Floats) -> Floats:
        """Where to start seeking the t with P(T > t) = tail, for a flat array of 0 < tail < ½."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n={self.n})"

    def mean(self) -> float:
        return 0.0

    def equal_tails(self, confidence: ArrayLike) -> tuple[Any, Any]:
        upper = self.isf(self._half_complement(confidence))
        return -upper, upper

    def _folded(self, x: Floats) -> tuple[Floats, Floats]:
        """P(T > |x|) and the density, each in the shape of x, which may be infinite or NaN."""
        tail = np.where(np.isnan(x), np.nan, 0.0)
        density = tail.copy()
        finite = np.isfinite(x)
        if finite.any():
            tail[finite], density[finite] = self._upper_tail(np.abs(x[finite]))
        return np.where(x == 0, 0.5, tail), density

    def _pdf(self, x: Floats) -> Floats:
        return self._folded(x)[1]

    def _tail(self, x: Floats, upper: bool) -> Floats:
        tail = self._folded(x)[0]
        return np.where((x > 0) == upper, tail, 1 - tail)

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        tail = np.minimum(q, 1 - q)
        distance = np.where(tail == 0, np.inf, 0.0)
        inside = (tail > 0) & (tail < 0.5)
        if inside.any():
            wanted = tail[inside]
            guess = self._guess_quantile(wanted)
            distance[inside] = invert_tail(self._upper_tail, wanted, guess, smooth=self._smooth)
        return np.where((q < 0.5) == upper, distance, -distance) + 0.0  # makes −0 into 0
