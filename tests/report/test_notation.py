from decimal import Decimal

import numpy as np
import pytest

from bayes_laplace.notation import Scale, significant, statement, with_uncertainty


@pytest.mark.parametrize(
    ("value", "u", "text"),
    [
        (0.0997, 0.02, "0.100(20)"),
        (1.2345, 0.0996, "1.23(10)"),
        (10000.00123, 0.00045, "10000.00123(45)"),
        (12346, 678, "12350(680)"),
        (1.60218e-19, 2.1e-23, "1.60218(21)e-19"),
    ],
)
def test_two_digits_of_uncertainty(value, u, text):
    assert with_uncertainty(value, u) == text


@pytest.mark.parametrize(
    ("x", "text"), [(0.0996, "0.10"), (0.02, "0.020"), (1234, "1200"), (3e-9, "3.0e-09")]
)
def test_significant_digits(x, text):
    assert significant(x, 2) == text


def test_a_table_takes_out_a_common_origin_and_power():
    scale = Scale.around(1e7 + 3e-4, 1.5e-4, Decimal(0), digits=2)
    assert scale.label("value", "V") == "value − 10000000 (1e-6 V)"
    assert (scale.value(1e7 + 3e-4), scale.size(1.5e-4)) == ("300", "150")


def test_an_asymmetric_interval_is_not_stated_as_plus_or_minus():
    result = {
        "value": 9.62,
        "standard_uncertainty": 0.876,
        "expanded_uncertainty": 1.7,
        "coverage_factor": 1.94,
        "interval": [7.8, 11.2],
    }
    line = statement(result, 0.95, Decimal(0), "m")
    assert (
        line == "9.6 m, in the interval [7.8, 11.2] m (k = 1.94, p = 95 %); "
        "u = 0.88 m, that is 9.62(88) m"
    )
    tiny = {
        key: np.multiply(x, 1 if key == "coverage_factor" else 1e-9) for key, x in result.items()
    }
    assert statement(tiny, 0.95, Decimal(0)).startswith(
        "9.6e-09, in the interval [7.8e-09, 11.2e-09]"
    )
