"""The numerical tolerance of JCGM 101:2008, and its validation of one result by another."""

from decimal import Decimal

from bayes_laplace.records.result import JcgmRecord, JcgmVerdict

# The project's own margin, not the guide's: a normal error exceeds it with the chance 0.3 %.
_STANDARD_ERRORS = 3


def numerical_tolerance(standard: float, digits: int) -> float:
    """Half a unit in the last place of u, once it is rounded to so many digits (7.9.2).

    If the rounded u is c·10ˡ, for a whole number c of that many digits, this is ½·10ˡ.

    >>> numerical_tolerance(0.0996, digits=2)  # u rounds to 0.10
    0.005
    """
    exponent = Decimal(f"{standard:.{digits - 1}e}").adjusted()
    return float(Decimal(5).scaleb(exponent - digits))


def judge(low: float, high: float, standard: float, digits: int, error: float) -> JcgmRecord:
    """Section 8: a result is validated if both ends of its interval are within the tolerance.

    `low` and `high` are their differences from the reference's ends, and `standard` is the
    reference's u. `error` is the Monte Carlo error of an end: a verdict that it could overturn is
    withheld.
    """
    tolerance = numerical_tolerance(standard, digits)
    worst = max(abs(low), abs(high))
    margin = _STANDARD_ERRORS * error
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
