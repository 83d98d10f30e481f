"""Each formula against another route: SciPy's, dense matrices, or a loop."""

import numpy as np
import pytest
from scipy import integrate, linalg, stats

from bayes_laplace.errors import InputError
from bayes_laplace.series import checks, curves
from bayes_laplace.series.scores import normal_scores, trend_terms, without_terms
from bayes_laplace.series.spectrum import Spectrum, fit_spectra, slow_cosines, spectra

N = 30
TIMES = np.arange(N) ** 1.5


@pytest.fixture
def scores():
    return normal_scores(np.random.default_rng(1).normal(size=(1, N)))


def test_scores_with_ties():
    readings = np.random.default_rng(1).integers(5, size=(4, N)).astype(float)
    blom = stats.norm.ppf((stats.rankdata(readings, axis=1) - 0.375) / (N + 0.25))
    assert normal_scores(readings) == pytest.approx(stats.zscore(blom, axis=1, ddof=1))


def test_neighbours_of_residuals_by_dense_matrices(scores):
    design = np.column_stack([np.ones(N), TIMES])
    steps = np.diff(np.eye(N), axis=0) @ linalg.null_space(design.T)
    roots = np.linalg.eigvalsh(steps.T @ steps) / 4
    mean = roots.mean()
    size = mean * (1 - mean) / (2 * roots.var() / (len(roots) + 2)) - 1
    terms = trend_terms(TIMES, degree=1)
    z = without_terms(scores, terms)
    expected = stats.beta.cdf(
        (np.diff(z) ** 2).sum() / (z**2).sum() / 4, size * mean, size * (1 - mean)
    )
    found = checks.check_neighbours(z, terms=terms)
    assert found.p_positive == pytest.approx([expected])
    assert found.p_negative == pytest.approx([1 - expected])


def test_blocks_are_an_analysis_of_variance(scores):
    tests = [
        stats.f_oneway(*np.split(scores[0], edges)) for edges in ([7, 15, 22], [6, 12, 18, 24])
    ]
    best = min(tests, key=lambda test: test.pvalue)
    found = checks.check_blocks(scores, lag_1=np.zeros(1))
    assert found.f_ratio == pytest.approx([best.statistic])
    assert found.p_value == pytest.approx([min(2 * best.pvalue, 1)])


def test_trend_is_students_test(scores):
    found = checks.check_trend(scores, terms=trend_terms(TIMES, degree=1))
    expected = stats.pearsonr(TIMES, scores[0])
    assert [*found.correlation, *found.p_value] == pytest.approx(list(expected))


def test_the_prior_sums_to_one():
    assert sum(spectrum.prior for spectrum in spectra()) == pytest.approx(1)


def test_weights_are_exact_for_white_noise_and_a_random_walk(scores):
    walk = next(i for i, s in enumerate(spectra()) if (s.exponent, s.corner) == (2, 0))
    contrasts = np.diff(np.eye(N), axis=0)

    def log_likelihood(covariance):
        steps = contrasts @ scores[0]
        squares = steps @ np.linalg.solve(covariance, steps)
        return -np.linalg.slogdet(covariance)[1] / 2 - (N - 1) / 2 * np.log(squares)

    expected = log_likelihood(np.eye(N - 1)) - log_likelihood(contrasts @ contrasts.T)
    ratios = fit_spectra(scores).weights[0] / [spectrum.prior for spectrum in spectra()]
    assert np.log(ratios[walk] / ratios[0]) == pytest.approx(expected)


def test_the_t_ratio_under_white_noise_is_students(scores):
    fit = fit_spectra(scores, terms=trend_terms(TIMES, degree=1))
    line = stats.linregress(TIMES, scores[0])
    assert fit.t_ratios[0, 0, 0] == pytest.approx(line.slope / line.stderr)


def test_cosines_by_their_sum(scores):
    third = np.sqrt(2 / N) * scores[0] @ np.cos(3 * np.pi * (np.arange(N) + 0.5) / N)
    assert slow_cosines(scores)[0, 2] == pytest.approx(third)


@pytest.mark.parametrize(
    ("spectrum", "shape"),
    [
        (Spectrum(1, exponent=2, corner=2, white=0.1), lambda x: 1 / (4 + x**2)),
        (Spectrum(1, exponent=4, corner=2, white=0.1), lambda x: 1 / (4 + x**2) ** 2),
        (
            Spectrum(1, exponent=2, corner=2, white=0.1, held=True),
            lambda x: np.sinc(x / 2 / np.pi) ** 2,
        ),
    ],
)
@pytest.mark.parametrize("k", [3, 8])
def test_coverage_by_integrating_the_spectrum(spectrum, shape, k):
    x = np.linspace(0, 2000, 200001)

    def variance(count):
        level = integrate.simpson(shape(x) / shape(1) * np.sinc(x / 2 / count) ** 2, x=x)
        return level + 0.1 * count

    ratio = (variance(k) - variance(1)) / (k - 1) / variance(1)
    expected = 2 * stats.t.cdf(stats.t.ppf(0.975, k - 1) * ratio**0.5, k - 1) - 1
    assert spectrum.coverage(np.array([float(k)])) == pytest.approx([expected], abs=1e-6)


def test_allan_deviation_of_a_line():
    found = curves.allan_deviation(3.0 * np.arange(70))
    assert found.lengths.tolist() == [1, 2, 4, 8, 16]
    assert found.deviation[0] == pytest.approx(3 * found.lengths / 2**0.5)


def test_autocorrelation_by_its_sum(scores):
    z = scores[0]
    expected = [z[h:] @ z[:-h] / (z @ z) for h in range(1, N)]
    assert curves.autocorrelation(z, lags=N - 1).correlation[0] == pytest.approx(expected)
    with pytest.raises(InputError, match="lags"):
        curves.autocorrelation(z, lags=N)


def test_the_band_holds_independent_series():
    found = curves.autocorrelation(np.random.default_rng(2).lognormal(size=(2000, 100)))
    inside = (found.low < found.correlation) & (found.correlation < found.high)
    assert inside.mean(axis=0) == pytest.approx(0.95, abs=4.5 * (0.95 * 0.05 / 2000) ** 0.5)


def test_run_order_keeps_spikes_and_short_series():
    readings = np.zeros(100_003)
    readings[777] = 9
    thinned = curves.run_order(readings)
    assert thinned.maximum.shape == (1, 500)
    assert np.flatnonzero(thinned.maximum).tolist() == [3]
    assert not thinned.median.any()
    assert curves.run_order([3, 1, 2]).minimum.tolist() == [[3, 1, 2]]
