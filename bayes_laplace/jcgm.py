"""The numerical tolerance of JCGM 101:2008, and its validation of one result by another."""

from decimal import Decimal

from bayes_laplace.records.result import JcgmRecord, JcgmVerdict

_STANDARD_ERRORS = 3


def numerical_tolerance(standard: float, digits: int) -> float:
    """Half a unit in the last place of u, once it is rounded to so many digits (7.9.2)."""
    exponent = Decimal(f"{standard:.{digits - 1}e}").adjusted()
    return float(Decimal(5).scaleb(exponent - digits))


def judge(low: float, high: float, standard: float, digits: int, error: float) -> JcgmRecord:
    """Section 8, from the differences at the two ends and the reference's u.

    `error` is the Monte Carlo error of an end. A verdict that it could overturn is withheld.
    """
    tolerance = numerical_tolerance(standard, digits)
    worst, margin = max(abs(low), abs(high)), _STANDARD_ERRORS * error
    verdict: JcgmVerdict = "inconclusive"
    if worst + margin <= tolerance:
        verdict = "validated"
    elif worst - margin > tolerance:
        verdict = "not validated"
    return {
        "verdict": verdict,
        "digits": digits,
        "tolerance": tolerance,
        "difference_low": abs(low),
        "difference_high": abs(high),
    }
