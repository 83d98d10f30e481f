"""The exact distribution of (m − μ)/σ.

Dorozhovets (2024) quotes it as sums whose terms alternate in sign, which cancel as n grows. The
forms here have positive terms only: see "The sample median" in docs/mathematics.md.
"""

import math

import numpy as np
from scipy import special

from bayes_laplace.arguments import check_count
from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import SymmetricDistribution
from bayes_laplace.distributions.exact.gaps import central_binomial, gaps

# Gauss-Legendre on [0, 1], for an integrand that is followed until it has fallen by e⁻⁴⁰ = 4e-18.
# Measured for n from 4 to 10⁶, at tails down to 1e-100: 200 nodes and a fall of e⁻⁶⁰ change a
# tail by less than 2e-13 of itself.
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(64)
_NODES = (_LEGENDRE_NODES + 1) / 2
_WEIGHTS = _LEGENDRE_WEIGHTS / 2
_LOG_DECAY = 40

_LARGEST_T = 1e4  # far past the underflow of e⁻ᵗ; it keeps n·t finite
_LARGEST_SIZE = 10**10  # a convention; at this size `gaps` holds 2·10⁶ counts


class SampleMedian(SymmetricDistribution):
    """The distribution of the median of n standard Laplace observations.

    It has the methods of a frozen SciPy distribution. `sample_median` checks n and makes one.

    Parameters
    ----------
    n : int
        The sample size, at least 1.

    Examples
    --------
    The median of two is their mean, whose variance is 2/2.

    >>> print(f"{SampleMedian(2).var():.4f}")
    1.0000
    """

    def __init__(self, n: int) -> None:
        self.n = n
        self._central = central_binomial(n // 2)

    def std(self) -> float:
        """√E[m²]. Given the count r, m is a sum of independent exponential `gaps`."""
        g = gaps(self.n)
        half_gap = g.even / self.n
        mean = half_gap + np.cumsum(1 / g.counts)
        variance = half_gap**2 + np.cumsum(g.counts**-2)
        unbalanced = 2 * g.weights @ (mean**2 + variance)  # with the mirror image of each r
        balanced = 2 * g.balanced_weight * half_gap**2  # two half gaps, of opposite sign
        return math.sqrt(unbalanced + balanced)

    def _upper_tail(self, t: Floats) -> tuple[Floats, Floats]:
        """P(m > t) and the density, each in the shape of the flat array of t ≥ 0.

        With q = ½e⁻ᵗ, I the regularised incomplete beta function and T from `_straddling`:

            n = 2h + 1:  I_q(h + 1, h + 1)  and  n·C(2h, h)·4⁻ʰ·q·(4q(1 − q))ʰ
            n = 2h:      I_q(h + 1, h) + T  and  n·T
        """
        half = self.n // 2
        t = np.minimum(t, _LARGEST_T)
        beyond = np.exp(-t) / 2  # q
        # log 4q(1 − q), in the form that keeps its digits on either side of t = 1.
        near_centre = np.log1p(-(np.expm1(-np.minimum(t, 1)) ** 2))
        in_tail = np.log(2 - 2 * beyond) - t
        log_balance = np.where(t < 1, near_centre, in_tail)
        if self.n % 2:
            density = self.n * self._central * beyond * np.exp(half * log_balance)
            return special.betainc(half + 1, half + 1, beyond), density
        straddling = self._straddling(t, log_balance)
        return special.betainc(half + 1, half, beyond) + straddling, self.n * straddling

    def _straddling(self, t: Floats, log_balance: Floats) -> Floats:
        """T = P(the middle two of n = 2h lie on either side of t, and their mean above it).

        T = h·C(2h, h)·4⁻ʰ·e⁻ⁿᵗ·(1/n + ∫₀ᵗ (2eʸ − 1)ʰ⁻¹ dy), where y is the lower of the two, and
        the 1/n comes from y < 0. All three arrays are flat.
        """
        half = self.n // 2
        lower_negative = np.exp(-self.n * t) / self.n
        if half == 1:
            lower_positive = t * np.exp(-2 * t)
        else:
            # In g = log(2eʸ − 1) the integrand is e^((h − 1)g)·expit(g), largest at the top.
            top = log_balance + 2 * t
            length = np.minimum(top, _LOG_DECAY / (half - 1))
            depth = length[:, None] * _NODES  # top − g
            integrand = np.exp((1 - half) * depth) * special.expit(top[:, None] - depth)
            at_top = np.exp(half * log_balance - top)  # e⁻ⁿᵗ·e^((h − 1)·top)
            lower_positive = at_top * length * (integrand @ _WEIGHTS)
        return np.asarray(half * self._central * (lower_negative + lower_positive))

    def _guess_quantile(self, tail: Floats) -> Floats:
        return median_quantile_guess(self.n, tail)

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """From the middle order statistics of uniform variables: the k-th is Beta(k, n + 1 − k)."""
        half = self.n // 2
        lower = np.asarray(rng.beta(self.n - half, half + 1, shape))
        upper = lower if self.n % 2 else lower + (1 - lower) * rng.beta(1, half, shape)
        return np.asarray((laplace_quantile(lower) + laplace_quantile(upper)) / 2)


def median_quantile_guess(n: float, tail: Floats) -> Floats:
    """The t with I_q((n + 1)/2, (n + 1)/2) = `tail`, where q = ½e⁻ᵗ, in the shape of `tail`.

    That is the sample median's quantile for odd n, continued to any n > 0. The floors only keep
    the guess positive and finite, for a search in log t.
    """
    shape = (n + 1) / 2
    beyond = special.betaincinv(shape, shape, np.maximum(tail, 1e-100))
    t = -np.log(2 * np.maximum(beyond, 1e-300))
    return np.asarray(np.maximum(t, 1e-18))


def laplace_quantile(q: Floats) -> Floats:
    """The standard Laplace quantiles: log 2q below the median, and −log 2(1 − q) above it."""
    return np.asarray(np.sign(0.5 - q) * np.log(2 * np.minimum(q, 1 - q)))


def sample_median(n: int) -> SampleMedian:
    """The exact distribution of (m − μ)/σ for n observations of a Laplace population.

    Here m is the sample median and σ the population's mean absolute deviation.

    Parameters
    ----------
    n : int
        The sample size, from 1 to 10¹⁰.

    Returns
    -------
    SampleMedian
        It has `pdf`, `cdf`, `sf`, `ppf`, `isf`, `mean`, `median`, `std`, `var`, `interval` and
        `rvs`, as a frozen SciPy distribution does.

    Raises
    ------
    InputError
        If n is not a whole number in that range.

    See Also
    --------
    pivot : The distribution of (μ − m)/s, where σ is not known.

    Examples
    --------
    >>> print(f"{sample_median(9).std():.4f}")
    0.4184

    One reading in four exceeds log 2, so the median of three does with probability 10/64:

    >>> import math
    >>> print(f"{64 * sample_median(3).sf(math.log(2)):.4f}")
    10.0000
    """
    return SampleMedian(check_count(n, "The sample size n", 1, _LARGEST_SIZE))
