import math
from fractions import Fraction

import mpmath
import pytest

import bayes_laplace as bl
from bayes_laplace.distributions.exact.median_over_gamma import MedianOverGamma


@pytest.mark.parametrize("n", [1, 3, 21, 301, 1001])
def test_the_variance_matches_the_papers_alternating_sum_in_fractions(n):
    h = n // 2
    terms = (Fraction((-1) ** i * math.comb(h, i), 2**i * (h + 1 + i) ** 3) for i in range(h + 1))
    variance = Fraction(2 * n * math.comb(2 * h, h), 2**h) * sum(terms)
    assert bl.sample_median(n).var() == pytest.approx(float(variance), rel=1e-12)


@pytest.mark.parametrize(
    ("n", "v"), [(2, 3), (4, 0.2), (4, 60), (10, 1.5), (200, 0.6), (10**6, 0.003)]
)
def test_even_tails_match_the_joint_density_of_the_middle_two(n, v):
    h = n // 2
    with mpmath.workdps(30):
        v = mpmath.mpf(v)

        def straddling(y):
            below = mpmath.exp(y) / 2 if y < 0 else 1 - mpmath.exp(-y) / 2
            return mpmath.exp(-abs(y)) / 2 * below ** (h - 1) * (mpmath.exp(y - 2 * v) / 2) ** h

        peak, beyond = straddling(v), mpmath.exp(-v) / 2
        cuts = sorted({-mpmath.inf, 0, v, *(v - mpmath.mpf(k) / h for k in (1, 4, 15, 60))})
        integral = peak * mpmath.quad(lambda y: straddling(y) / peak, cuts)
        tail = h * mpmath.binomial(n, h) * integral
        term = mpmath.binomial(n, h) * (beyond * (1 - beyond)) ** h
        for count in range(h + 1, min(n, h + 6000) + 1):
            term *= beyond / (1 - beyond) * (n - count + 1) / count
            tail += term
    assert bl.sample_median(n).sf(float(v)) == pytest.approx(float(tail), rel=1e-9, abs=0)


def test_a_huge_sample_follows_the_known_expansion():
    n = 10**9
    expected = (1 + math.sqrt(2 / (math.pi * n))) / math.sqrt(n)
    assert bl.sample_median(n).std() == pytest.approx(expected, rel=1e-8, abs=0)


def test_bain_and_engelhardts_shapes():
    shapes = [MedianOverGamma(n).shape for n in (5, 9, 15)]
    assert shapes == pytest.approx([4.323, 8.380, 14.413], abs=5e-4)
