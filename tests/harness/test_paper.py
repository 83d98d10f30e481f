import numpy as np
import pytest

import bayes_laplace as bl
from bayes_laplace.harness.paper.published import Recomputed, classify, simulated_factor

from helpers import assert_errors_are_honest


@pytest.fixture(scope="module")
def validation():
    return bl.validate(bl.Study(audit_paper=True), workers=1)


@pytest.fixture(scope="module")
def paper(validation):
    return validation.to_dict()["paper"]


def test_known_misprints_are_found_and_sound_cells_pass(paper):
    status = {(c["table"], c["n"], c["p"], c["column"]): c["status"] for c in paper["cells"]}
    for misprint in [
        (2, 6, 0.95, "k_exact"),
        (2, 10, 0.99, "expanded_exact"),
        (4, 50, 0.99, "k_approx"),
    ]:
        assert status[misprint] == "discrepant"
    assert status[2, 4, 0.95, "expanded_exact"] == "within rounding"
    assert status[3, 11, None, "sigma_mod_mc"] == "within Monte Carlo error"
    assert sum(found == "discrepant" for found in status.values()) < 0.06 * len(status)
    deltas = [c for c in paper["cells"] if (c["table"], c["column"]) == (1, "delta_percent")]
    assert all("inverse" in cell["remark"] for cell in deltas)


def test_classes_follow_from_the_digits_and_the_error():
    assert classify("1.14", Recomputed(1.144), 4)[0] == "within rounding"
    assert classify("1.140", Recomputed(1.144), 4)[0] == "discrepant"
    assert classify("1.140", Recomputed(1.144, error=0.001), 4)[0] == "within Monte Carlo error"
    assert classify("1.140", Recomputed(1.146, error=0.001), 4)[0] == "discrepant"


def test_the_theoretical_error_of_the_papers_simulation_is_real():
    known = simulated_factor(15, 0.95)
    factors = np.array(
        [bl.table(15, 0.95, "monte-carlo", rng=s).rows[0]["coverage_factor"] for s in range(100)]
    )
    assert_errors_are_honest((factors - known.value) / known.error)


def test_the_abstracts_claims_and_their_limits(paper):
    findings = paper["findings"]
    assert [finding["verdict"] for finding in findings] == [
        "holds",
        "fails",
        "fails",
        "holds",
        "holds",
        *["fails"] * 3,
    ]
    assert "+0.964 % (n-2, n = 13, p = 0.99)" in findings[0]["detail"]
    assert "-1.35 % (n-2, n = 12, p = 0.9973)" in findings[2]["detail"]


@pytest.mark.parametrize(
    ("quantity", "gains"), [("gain", [15, 25, 30]), ("gain against the GUM", [3, 21, 28])]
)
def test_the_gain_of_the_median(paper, quantity, gains):
    found = [
        r["value"] for r in paper["rows"] if r["quantity"] == quantity and r["n"] in (11, 35, 70)
    ]
    assert found == pytest.approx(gains, abs=1)  # known to the nearest per cent


def test_the_report_redraws_the_figures(validation, tmp_path):
    validation.write(tmp_path)
    assert {path.stem for path in tmp_path.glob("figures/*.pdf")} >= {
        f"paper-figure-{i}" for i in (1, 3, 4, 5)
    }
    assert not validation.failed
