import numpy as np
import pytest
from scipy import stats

from bayes_laplace.data_set import DataSet
from bayes_laplace.lines.methods.protocol import COVARIATE, LineOptions
from bayes_laplace.lines.methods.registry import LINE_METHODS
from bayes_laplace.methods.protocol import Request

UNSAMPLED = [name for name, method in LINE_METHODS.items() if not method.samples]
T = np.arange(12.0)


def estimate(name, x, t, **options):
    request = Request(np.array([0.9, 0.95]), np.random.default_rng(0), detailed=False)
    points = DataSet(x, columns={COVARIATE: t})
    return LINE_METHODS[name].estimate(points, request, LineOptions(**options))


@pytest.mark.parametrize("own_designs", [False, True])
def test_least_squares_of_a_batch_is_scipys(own_designs):
    rng = np.random.default_rng(1)
    t = rng.uniform(0, 9, (3, 12)) if own_designs else np.tile(T, (3, 1))
    x = 2 * t + rng.laplace(size=t.shape)
    answer = estimate("least-squares", x, t, at=0.0)
    for row in range(3):
        fit = stats.linregress(t[row], x[row])
        assert answer.value.value[row] == pytest.approx(fit.intercept)
        assert answer.value.standard[row] == pytest.approx(fit.intercept_stderr)
        expanded = stats.t(10).ppf([0.95, 0.975]) * fit.stderr
        assert answer.slope.expanded[:, row] == pytest.approx(expanded)


@pytest.mark.parametrize("name", UNSAMPLED)
def test_a_data_set_on_a_line_fails_alone(name):
    x = 2 * T + np.random.default_rng(2).laplace(size=(3, 12))
    x[1] = 2 * T
    answer = estimate(name, x, T, at=20.0)
    alone = estimate(name, x[2], T, at=20.0)
    for quantity in ("value", "slope"):
        assert list(answer.of(quantity).failures) == [1]
        assert answer.of(quantity).below[:, 2] == pytest.approx(alone.of(quantity).below[:, 0])
        assert answer.of(quantity).value[2] == pytest.approx(alone.of(quantity).value[0])
