"""What the slowest variations of a series say of its memory.

A series of n scores is reduced to its q slowest cosine coefficients,
cⱼ = √(2/n) Σₜ zₜ cos(πj(t + ½)/n), j = 1…q, of which the j-th makes j/2 cycles in the series.
They are taken as independent and normal with variances σ²S(xⱼ), xⱼ = (2n/π) sin(πj/2n) ≈ j. That
is Whittle's approximation, and is exact for normal white noise and for a normal random walk.

S is not known, so a fixed list of spectra is weighed by Bayes's rule. Each is a level plus noise,

    S(x) = L(x)/L(1) + white + differenced·(x/q)²,    L(x) = (corner² + x²)^(−exponent/2).

Below its corner the level is flat, and averaging helps. With the exponent 2 it is AR(1), and
corner ≈ n(1 − ρ)/π. With no corner it is flicker, a random walk or a smooth trend (exponents 1, 2
and 4), and has no value. A frequency counter adds differenced noise. A level that is held for one
of d days, or averaged over 1/d of the series, has instead L ∝ sin²(πj/2d)/x², and the memory of an
AR(1) whose corner is 2d/π.

The weights serve only to choose the number of batches and to name what is seen. No u rests on them.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import fft, special

from bayes_laplace.arrays import Floats

# The band is the slowest quarter of the spectrum, within six to eight octaves: enough to tell
# flicker from a short memory, and little enough that fast behaviour, which the list does not
# describe, has no say.
_BAND_SHARE = 1 / 4
_NARROWEST_BAND = 64
_WIDEST_BAND = 256
_CORNERS = 2.0 ** np.arange(0, 8.1, 0.5)  # from half a cycle in the series to the widest band
_DAYS = 2.0 ** np.arange(2, 7.1, 1 / 8)  # finer steps, because these spectra have zeros
_NOISE_RATIOS = 4.0 ** np.arange(-6, 1)  # of the noise to the level's power at x = 1
_DIFFERENCED_RATIOS = 4.0 ** np.arange(0, 5)  # for a flat level: negative correlation alone

# Prior weights, chosen by simulation of AR(1), moving averages, day effects, a counter's log,
# drifts, flicker and random walks, at n = 100 to 2000.
_PRIOR_FLAT = 0.45
_PRIOR_FLAT_DIFFERENCED = 0.05
_PRIOR_WITH_CORNER = {2: 0.22, 4: 0.05}  # by exponent, shared equally by the corners
_PRIOR_HELD = 0.08
_PRIOR_WITHOUT_CORNER = {1: 0.06, 2: 0.06, 4: 0.03}
_SHARE_NO_NOISE = 0.3
_SHARE_WHITE = 0.55
_SHARE_DIFFERENCED = 0.15

NOMINAL_COVERAGE = 0.95  # at which batches are compared, whatever is asked for later


@dataclass(frozen=True)
class Spectrum:
    """One spectrum of the list. The exponent 0 is a flat level."""

    prior: float
    exponent: int = 0
    corner: float = 0.0
    white: float = 0.0
    differenced: float = 0.0
    held: bool = False  # the level of days, in place of the one that the exponent gives

    @property
    def has_value(self) -> bool:
        """Whether S(0) is finite, so that the mean of a longer series would settle."""
        return self.exponent == 0 or self.corner > 0

    def power(self, x: Floats) -> Floats:
        """S(x), at the q frequencies of the band."""
        if self.held:
            angles = np.arange(1, len(x) + 1) / self.corner  # πj/2d
            level = (np.sin(angles) / np.sin(angles[0]) / x) ** 2
        else:
            level = self._level(x)
        return level + self.white + self.differenced * (x / len(x)) ** 2

    def coverage(self, batches: Floats) -> Floats:
        """Roughly what an interval from k batch means covers under this spectrum, for each k.

        With V(k) the variance of the mean of one of k batches, the mean of all has the variance
        V(1), and E u² = (V(k) − V(1))/(k − 1). So the coverage is about
        P(|T| < t·√(E u²/V(1))), with Student's T and its quantile t on k − 1 degrees of freedom.
        """
        if not self.has_value:
            return np.zeros(len(batches))
        freedom = batches - 1
        of_all = self._batch_variance(np.ones(1))
        expected = (self._batch_variance(batches) - of_all) / freedom
        factor = special.stdtrit(freedom, (1 + NOMINAL_COVERAGE) / 2)
        return 2 * special.stdtr(freedom, factor * np.sqrt(expected / of_all)) - 1

    def _level(self, x: Floats) -> Floats:
        return ((self.corner**2 + x**2) / (self.corner**2 + 1)) ** (-self.exponent / 2)

    def _batch_variance(self, batches: Floats) -> Floats:
        """V(k) = 2k² ∫(1/k − t)γ(t) dt over 0 < t < 1/k, where the series lasts from 0 to 1.

        With λ = π·corner, the level's covariance γ is S(0)·λ/2·exp(−λt) for the exponent 2, and
        S(0)·λ/4·(1 + λt)·exp(−λt) for 4. For d days it is S(0)·d·(1 − dt), until that is 0.
        White noise adds k times its power. Differenced noise averages out, and is left out.
        """
        if self.exponent == 0:
            return batches * (1 + self.white)
        a = np.pi * self.corner / batches
        if self.held:
            days = a / 2  # in one batch
            kept = np.where(days > 1, 1 - 1 / (3 * days), days * (1 - days / 3))
            return batches * (kept / (self.corner * np.sin(1 / self.corner)) ** 2 + self.white)
        lost = {2: (1 - np.exp(-a)) / a, 4: (3 - (3 + a) * np.exp(-a)) / (2 * a)}
        return batches * (self._level(np.zeros(1)) * (1 - lost[self.exponent]) + self.white)


@cache
def spectra() -> tuple[Spectrum, ...]:
    """The list of spectra, whose prior weights sum to 1."""
    listed = [Spectrum(prior=_PRIOR_FLAT)]
    for ratio in _DIFFERENCED_RATIOS:
        prior = _PRIOR_FLAT_DIFFERENCED / len(_DIFFERENCED_RATIOS)
        listed.append(Spectrum(prior=prior, differenced=ratio))
    for exponent, prior in _PRIOR_WITH_CORNER.items():
        for corner in _CORNERS:
            listed += _with_noise(prior=prior / len(_CORNERS), exponent=exponent, corner=corner)
    for exponent, prior in _PRIOR_WITHOUT_CORNER.items():
        listed += _with_noise(prior=prior, exponent=exponent, corner=0.0)
    for days in _DAYS:
        for white in _NOISE_RATIOS:
            prior = _PRIOR_HELD / (len(_DAYS) * len(_NOISE_RATIOS))
            corner = 2 * days / np.pi
            listed.append(Spectrum(prior, exponent=2, corner=corner, white=white, held=True))
    return tuple(listed)


def _with_noise(*, prior: float, exponent: int, corner: float) -> list[Spectrum]:
    """One level: alone, and with each amount of white or of differenced noise."""
    each = prior / len(_NOISE_RATIOS)
    listed = [Spectrum(prior * _SHARE_NO_NOISE, exponent, corner)]
    for ratio in _NOISE_RATIOS:
        listed.append(Spectrum(each * _SHARE_WHITE, exponent, corner, white=ratio))
        listed.append(Spectrum(each * _SHARE_DIFFERENCED, exponent, corner, differenced=ratio))
    return listed


@cache
def coverages(batches: tuple[int, ...]) -> Floats:
    """`Spectrum.coverage` of each spectrum of the list; shape (spectra, len(batches))."""
    return np.array([spectrum.coverage(np.array(batches, float)) for spectrum in spectra()])


def _band(n: int) -> int:
    """q, the number of cosines that are used."""
    return min(n - 1, int(np.clip(_BAND_SHARE * n, _NARROWEST_BAND, _WIDEST_BAND)))


@lru_cache(maxsize=8)
def _powers(n: int) -> Floats:
    """S(xⱼ) of each spectrum of the list; shape (spectra, q)."""
    j = np.arange(1, _band(n) + 1)
    x = 2 * n / np.pi * np.sin(np.pi * j / (2 * n))
    return np.array([spectrum.power(x) for spectrum in spectra()])


def slow_cosines(rows: Floats) -> Floats:
    """The coefficients c₁…c_q of each row, shape (rows, q)."""
    return fft.dct(rows, norm="ortho", axis=1)[:, 1 : _band(rows.shape[1]) + 1]


@dataclass(frozen=True)
class SpectrumFit:
    """The list of spectra, weighed for each series, with any trend terms taken out."""

    weights: Floats  # posterior probabilities, (series, spectra)
    t_ratios: Floats  # of each term under each spectrum, (series, spectra, terms)
    freedom: int

    def expected_coverage(self, batches: tuple[int, ...]) -> Floats:
        """The posterior mean of what k batches cover; shape (series, len(batches))."""
        return self.weights @ coverages(batches)

    def chance_of_white_noise(self) -> Floats:
        """The posterior probability of the flat spectrum, the list's first; shape (series,)."""
        return self.weights[:, 0]

    def chance_of_corner_below(self, corner: float) -> Floats:
        """The posterior probability of a corner this low or lower, or of none; shape (series,)."""
        low = [spectrum.exponent > 0 and spectrum.corner <= corner for spectrum in spectra()]
        return self.weights[:, low].sum(axis=1)

    def last_term_p_value(self) -> Floats:
        """Twice the posterior probability that the last term has the other sign; (series,).

        Unlike a test that assumes independence, it seldom takes a random walk for a trend.
        """
        positive = (self.weights * special.stdtr(self.freedom, self.t_ratios[..., -1])).sum(axis=1)
        return np.clip(2 * np.minimum(positive, 1 - positive), 0, 1)


def fit_spectra(scores: Floats, *, terms: Floats | None = None) -> SpectrumFit:
    """Weigh the spectra for scores of shape (series, n), beside m `terms` of shape (m, n).

    With flat priors on the terms' coefficients and 1/σ on σ, a spectrum has the marginal
    (restricted) likelihood |S|^(−1/2)·|DᵀS⁻¹D|^(−1/2)·Q^(−(q − m)/2). D holds the terms' cosines,
    and Q is the residual sum of squares of the least-squares fit of c by D, weighted by 1/S.
    """
    n = scores.shape[1]
    if terms is None:
        terms = np.empty((0, n))
    cosines = slow_cosines(scores)
    powers = _powers(n)
    whitening = powers[:, :, None] ** -0.5
    basis, triangle = np.linalg.qr(whitening * slow_cosines(terms).T)
    projections = np.tensordot(cosines, basis * whitening, axes=(1, 1))
    diagonal = np.diagonal(triangle, axis1=1, axis2=2)

    tiny = np.finfo(float).tiny  # keeps the logarithms finite where a fit is perfect
    squares = np.maximum(cosines**2 @ (1 / powers).T - (projections**2).sum(axis=2), tiny)
    freedom = cosines.shape[1] - len(terms)
    log_weights = (
        np.log([spectrum.prior for spectrum in spectra()])
        - np.log(powers).sum(axis=1) / 2
        - np.log(np.maximum(np.abs(diagonal), tiny)).sum(axis=1)
        - freedom / 2 * np.log(squares)
    )
    return SpectrumFit(
        weights=special.softmax(log_weights, axis=1),
        t_ratios=projections * np.sign(diagonal) / np.sqrt(squares / freedom)[..., None],
        freedom=freedom,
    )
