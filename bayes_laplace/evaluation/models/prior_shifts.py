"""How far informative priors moved the value and u. Nothing more is sampled for it."""

import math
from collections.abc import Callable

import numpy as np

from bayes_laplace.bayes.traces.pointwise import PointwiseFit
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.result import Result, ratio
from bayes_laplace.records.workflow import Baseline, PriorShift

Figures = tuple[float, float]  # a value, less any offset, and its u


def figures_of(result: Result) -> Figures:
    return result.reduced_value, result.standard_uncertainty


def is_sound(result: Result) -> bool:
    return not (result.flag or result.unavailable)


def moved(
    method: str,
    given: Figures,
    without: Figures,
    *,
    against: Baseline,
    errors: Figures = (0.0, 0.0),
) -> PriorShift:
    """How far priors moved the value, also in units of the u without them, and u in per cent."""
    shift = given[0] - without[0]
    return {
        "method": method,
        "against": against,
        "shift": shift,
        "shift_in_u": ratio(shift, without[1]),
        "standard_uncertainty": given[1],
        "standard_uncertainty_without": without[1],
        "delta_standard": 100 * (ratio(given[1], without[1]) - 1),
        "shift_error": errors[0],
        "delta_standard_error": 100 * ratio(errors[1], without[1]),
    }


def of_model(
    result: Result, model: PointwiseFit, default: Callable[[], Result]
) -> PriorShift | None:
    """Laplace and normal likelihoods have closed forms without the priors.

    Reweighting the draws would serve any other, but fails just where the priors matter.
    """
    try:
        if not (result.fit and is_sound(result) and model.is_informative()):
            return None
    except NoAnswerError:
        return None
    from bayes_laplace.bayes.fit_checks.diagnostics import deviation_error, mean_error

    fit = result.fit
    family = model.family()
    if family == "normal":  # Student's t on n − 1, whose variance is (s²/n)(n − 1)/(n − 3)
        n = len(fit.observed)
        variance = np.var(fit.observed, ddof=1) / n * (n - 1) / (n - 3) if n > 3 else math.inf
        without = float(fit.observed.mean()), math.sqrt(variance)
    elif is_sound(closed_form := default()):
        without = figures_of(closed_form)
    else:
        return None
    # From the draws, since the result's own figures may hold Type B components.
    draws = fit.standardised
    moments = fit.moments_below
    given = (
        fit.centre + fit.unit * float(draws.mean() if moments > 1 else np.median(draws)),
        fit.unit * float(draws.std(ddof=1)) if moments > 2 else math.inf,
    )
    errors = (
        fit.unit * mean_error(draws) if moments > 2 else math.nan,
        fit.unit * deviation_error(draws) if moments > 4 else math.nan,
    )
    against: Baseline = "same likelihood" if family else "closed-form posterior"
    return moved(result.method, given, without, against=against, errors=errors)
