import itertools
import math

import numpy as np
import pytest
from scipy import stats

from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.claims import Claim
from bayes_laplace.harness.summarise import ecdf_bands
from bayes_laplace.harness.verdicts.judging import Judgement

from helpers import Z

CLAIM = Claim(method="m", quantity="u", within=1)


def row(delta, error, n=10, **fields):
    return Row("agreement", "m", n, "u", delta=delta, delta_error=error, trials=10**6, **fields)


def verdict(rows, claim=CLAIM):
    return Judgement([claim], rows, 0.05).verdicts()[0].verdict


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([row(0.99, 0)], "holds"),
        ([row(-1.01, 0)], "fails"),
        ([row(0.5, 0.25)], "holds"),
        ([row(0.5, 0.26)], "inconclusive"),
        ([row(1.5, 0.26)], "inconclusive"),
        ([row(1.5, 0.25)], "fails"),
        ([row(0, 5), row(2, 0)], "fails"),
        ([row(0, math.nan)], "inconclusive"),
        ([row(math.nan, 0)], "inconclusive"),
        ([row(0, 0, failed=1)], "inconclusive"),
        ([row(0, 0), Row("agreement", "m", 11, "error", note="It crashed.")], "inconclusive"),
        ([], "inconclusive"),
    ],
)
def test_three_outcomes(rows, expected):
    assert verdict(rows) == expected


def test_more_cells_need_more_evidence():
    assert verdict([row(1.3, 0.1)]) == "fails"
    assert verdict([row(1.3, 0.1), *(row(0, 0.1, n) for n in range(99))]) == "inconclusive"


def test_holding_needs_no_more_evidence_for_more_cells():
    assert verdict([row(0.5, 0.25, n) for n in range(99)]) == "holds"


def test_claims_share_the_false_alarm_rate():
    verdicts = Judgement([CLAIM] * 2, [row(0.5, 0.25)], 0.05).verdicts()
    assert [found.verdict for found in verdicts] == ["inconclusive"] * 2


def test_perfect_coverage_in_a_few_data_sets_proves_nothing():
    few = Row(
        "coverage", "m", 9, "coverage", value=1.0, error=0.0, trials=20, details={"successes": 20}
    )
    assert verdict([few], Claim(method="m", quantity="coverage", at_least=0.95)) == "inconclusive"


def test_the_escape_probability_matches_enumeration():
    low, high = ecdf_bands.band(3, 0.2)
    cells = np.array(list(itertools.product(range(ecdf_bands.BINS), repeat=3)))
    cumulative = (cells[:, :, None] < np.arange(1, ecdf_bands.BINS)).sum(axis=1)
    escaped = ((cumulative < low) | (cumulative > high)).any(axis=1).mean()
    assert ecdf_bands._escape_probability(3, low, high) == pytest.approx(escaped)
    assert 0.1 < escaped <= 0.2


def test_the_band_is_simultaneous_at_its_stated_rate():
    counts = np.random.default_rng(0).multinomial(
        2000, [1 / ecdf_bands.BINS] * ecdf_bands.BINS, 50_000
    )
    cumulative, (low, high) = counts.cumsum(axis=1)[:, :-1], ecdf_bands.band(2000, 0.05)
    escaped = ((cumulative < low) | (cumulative > high)).any(axis=1)
    # Integer counts make the band a little conservative.
    assert 0.045 - Z * stats.sem(escaped) < escaped.mean() < 0.05 + Z * stats.sem(escaped)
    assert [ecdf_bands.p_value(c) <= 0.05 for c in counts[:300]] == escaped[:300].tolist()
