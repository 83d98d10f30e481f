"""The posterior of the population median μ, in closed form.

Under the prior 1/σ its intervals are Kappenman's (1975) conditional confidence intervals. The
integrals are in power_law_pieces.py, and the derivation under "The posterior" in
docs/mathematics.md.
"""

import math
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from bayes_laplace import caveats
from bayes_laplace.arguments import check_probability
from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.closed_form.power_law_pieces import Indices, Pieces
from bayes_laplace.distributions.closed_form.predictive import NextReading
from bayes_laplace.distributions.closed_form.scale_posterior import ScalePosterior
from bayes_laplace.distributions.sums.convolution import Scaled
from bayes_laplace.errors import InputError


def check_content(content: object) -> float:
    """The share of the population that a tolerance limit must bound, as a float."""
    if isinstance(content, Real) and 0.5 < float(content) < 1:
        return float(content)
    raise InputError(
        f"The content of a tolerance limit must lie between 0.5 and 1, not {content!r}."
    )


class Posterior(Distribution):
    """p(μ | x) ∝ (Σ|xᵢ − μ| + b)^(−(n + a)): flat in μ, with InverseGamma(a, b) on σ.

    It has the methods of a frozen SciPy distribution. For a batch of data sets, their arguments
    broadcast against its shape. `bayes_laplace.posterior` checks the readings and makes one.

    Parameters
    ----------
    samples : DataSet
        The readings, as (data sets, n).
    prior_shape, prior_scale : float
        a and b. The default, a = b = 0, is the prior 1/σ.
    batch_shape : tuple of int, optional
        The shape in which the data sets are arranged; `()` for one alone. By default one axis.
    offset : float
        What was taken off the readings, and is added to μ.

    Examples
    --------
    For the readings 0 and 1 the density is ½ between them, and ½·|2μ − 1|⁻² outside.

    >>> import bayes_laplace as bl
    >>> mu = bl.posterior([0, 1])
    >>> low, high = mu.interval(0.9)
    >>> print(f"{mu.pdf(0.3):.2f} [{low:.2f}, {high:.2f}]")
    0.50 [-2.00, 3.00]
    """

    def __init__(
        self,
        samples: DataSet,
        prior_shape: float = 0.0,
        prior_scale: float = 0.0,
        *,
        batch_shape: tuple[int, ...] | None = None,
        offset: float = 0.0,
    ) -> None:
        self.n = samples.n
        self.batch_shape = (samples.count,) if batch_shape is None else batch_shape
        self._samples = samples
        self._prior_shape = prior_shape
        self._prior_scale = prior_scale
        self._pieces = Pieces(samples, prior_shape, prior_scale)
        self._median = samples.median + offset
        # Indexing by this puts one figure for each data set into the batch's shape.
        self._rows = np.arange(samples.count).reshape(self.batch_shape)

    def __repr__(self) -> str:
        if self.batch_shape:
            return f"Posterior(n={self.n}, batch_shape={self.batch_shape})"
        return f"Posterior(n={self.n}, mean={self.mean():.10g}, std={self.std():.4g})"

    @cached_property
    def sigma(self) -> ScalePosterior:
        """The marginal posterior of σ.

        Returns
        -------
        ScalePosterior
            A distribution with the same batch shape.

        Examples
        --------
        For the readings 0, 1 and 2, E[σ] = ½·∫S⁻²dμ / ∫S⁻³dμ = ½·(5/9)/(19/108) = 30/19.

        >>> import bayes_laplace as bl
        >>> print(f"{19 * bl.posterior([0, 1, 2]).sigma.mean():.4f}")
        30.0000
        """
        return ScalePosterior(self._pieces, self._rows)

    @cached_property
    def _next_reading(self) -> NextReading:
        """In units of S(m) from the median, so that the readings' own units do not matter."""
        if self.batch_shape:
            raise InputError("The next reading and tolerance limits take one data set at a time.")
        unit = self._pieces.unit[0]
        standard = Posterior(
            self._samples.about_median().in_unit(unit),
            prior_shape=self._prior_shape,
            prior_scale=self._prior_scale / unit,
            batch_shape=(),
        )
        return NextReading(
            mu=standard, sigma=standard.sigma, sums=standard._sums, power=self._pieces.power
        )

    @cached_property
    def predictive(self) -> Distribution:
        """The distribution of the next reading, for one data set.

        Returns
        -------
        Distribution
            The Laplace distribution, averaged over the posterior of μ and σ.

        Examples
        --------
        The interval that holds the next reading with probability 0.9:

        >>> import bayes_laplace as bl
        >>> low, high = bl.posterior([1, 2, 3, 5, 9]).predictive.interval(0.9)
        >>> print(f"[{low:.3f}, {high:.3f}]")
        [-4.572, 11.570]
        """
        return Scaled(self._next_reading, factor=self._pieces.unit[0], shift=self._median[0])

    def tolerance_limits(self, content: float = 0.9, p: float = 0.95) -> tuple[float, float]:
        """Two one-sided tolerance limits, for one data set.

        They are posterior quantiles of μ ∓ z·σ, with z = −ln 2(1 − content). Under the prior 1/σ
        they are Kappenman's (1977) conditional tolerance limits.

        Parameters
        ----------
        content : float
            The share of the population, between 0.5 and 1.
        p : float
            The probability with which each limit holds. There is a warning if it looks like a
            significance level.

        Returns
        -------
        lower, upper : float
            With probability p, at least that share of the population lies above `lower`. With the
            same probability it lies below `upper`. They are not a two-sided interval.

        Examples
        --------
        >>> import bayes_laplace as bl
        >>> lower, upper = bl.posterior([1, 2, 3, 5, 9]).tolerance_limits(content=0.9, p=0.95)
        >>> print(f"{lower:.3f} {upper:.3f}")
        -8.206 15.557
        """
        limits = self.one_sided_tolerance_limits(content, p)
        caveats.issue(caveats.of_probabilities([float(p)]))
        return limits

    def one_sided_tolerance_limits(self, content: float, p: float) -> tuple[float, float]:
        """`tolerance_limits`, for a caller that has its own list of warnings."""
        content = check_content(content)
        p = check_probability(p)
        lower = self._next_reading.tolerance_limit(content, p, side=-1)
        upper = self._next_reading.tolerance_limit(content, p, side=1)
        centre = float(self._median[0])
        unit = float(self._pieces.unit[0])
        return float(centre + unit * lower), float(centre + unit * upper)

    @property
    def kinks(self) -> Floats:
        """The distinct readings, in order: the density has a corner at each."""
        return np.unique(self._samples.deviations + self._median[:, None])

    def _sums(self, x: Floats) -> Floats:
        """S(x)/S(m)."""
        row, side, distance = self._place(x)
        _, log_height = self._pieces.locate(row, side, distance)
        return np.exp(log_height)

    def mean(self) -> Any:
        """E[μ | x] in the batch's shape; NaN for n + a ≤ 2, where no mean exists."""
        if self._pieces.power <= 2:
            return np.full(self.batch_shape, math.nan)[()]
        return (self._median + self._pieces.unit * self._pieces.first_moment())[self._rows]

    def std(self) -> Any:
        """The standard deviation of μ, in the batch's shape; infinite for n + a ≤ 3."""
        pieces = self._pieces
        if pieces.power <= 3:
            return np.full(self.batch_shape, math.inf)[()]
        variance = pieces.second_moment() - pieces.first_moment() ** 2
        return (pieces.unit * np.sqrt(variance))[self._rows]

    def _place(self, x: Floats) -> tuple[Indices, Indices, Floats]:
        """The data set, the side and |x − m|/S(m) of each x, broadcast against the batch."""
        row, x = np.broadcast_arrays(self._rows, x)
        with np.errstate(over="ignore"):
            signed = (x - self._median[row]) / self._pieces.unit[row]
        side = np.asarray(signed > 0, dtype=np.intp)
        return row, side, np.asarray(np.abs(signed))

    def _pdf(self, x: Floats) -> Floats:
        """S(x)^(−N) over its integral."""
        pieces = self._pieces
        row, side, distance = self._place(x)
        _, log_height = pieces.locate(row, side, distance)
        return np.asarray(np.exp(-pieces.power * log_height) / (pieces.total * pieces.unit)[row])

    def _tail(self, x: Floats, upper: bool) -> Floats:
        """The share of the mass that lies outwards from x, or its complement."""
        row, side, distance = self._place(x)
        tail = self._pieces.mass_beyond(row, side, distance) / self._pieces.total[row]
        return np.where(side == upper, tail, 1 - tail)

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        """The inverse of `_tail`, in closed form."""
        pieces = self._pieces
        row, q = np.broadcast_arrays(self._rows, q)
        total = pieces.total[row]
        # Whether the quantile lies on the side of the median from which q is counted.
        same_side = q * total <= pieces.beyond[row, int(upper), 0]
        side = np.asarray(same_side == upper, dtype=np.intp)
        mass_outwards = np.asarray(np.where(same_side, q, 1 - q) * total)
        distance = pieces.distance_for(row, side, mass_outwards)
        sign = 2 * side - 1
        return np.asarray(self._median[row] + sign * distance * pieces.unit[row])
