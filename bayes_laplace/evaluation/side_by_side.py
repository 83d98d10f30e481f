"""Several methods on one data set, each with δ against its reference."""

import math
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from bayes_laplace import jcgm
from bayes_laplace.arrays import Floats, Seed
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.budget.combining import NO_DISTRIBUTION, with_type_b
from bayes_laplace.evaluation.budget.type_b import TypeB
from bayes_laplace.evaluation.limits_of_draws import with_u_checked, within_reach
from bayes_laplace.evaluation.result import Result, ratio
from bayes_laplace.methods.protocol import Estimates, Method, Request, Settings
from bayes_laplace.methods.protocol.request import draw_entropy, named_rng
from bayes_laplace.methods.registry import METHODS
from bayes_laplace.notation import PRIOR_BEFORE_CORRECTIONS
from bayes_laplace.reading import Readings
from bayes_laplace.records.result import Simulated

_FIGURES: dict[Simulated, Simulated] = {
    "delta_standard": "standard_uncertainty",
    "delta_expanded": "expanded_uncertainty",
    "delta_factor": "coverage_factor",
}


def side_by_side(
    readings: Readings,
    methods: Mapping[str, Method] | None,
    p: float,
    settings: Settings,
    digits: int,
    rng: Seed,
    resolution: float,
    type_b: TypeB,
) -> list[Result]:
    """With `methods` None: every built-in one that is not slow at this n."""
    sample = DataSet(readings.values, sides=readings.sides, resolution=resolution).check()
    priors, entropy = settings.priors, draw_entropy(rng)
    settings = replace(settings, priors=priors.shifted(readings.offset))

    def estimate(name: str, method: Method) -> Estimates:
        method.check_takes(sample.censored, bool(resolution))
        if type_b and not method.has_distribution:
            raise NoAnswerError(NO_DISTRIBUTION)
        if methods is None and sample.n > method.largest_by_default:
            raise NoAnswerError(
                f"Slow above n = {method.largest_by_default:,}, so it runs only when named."
            )
        request = Request(np.array([p]), named_rng(entropy, name), settings)
        if readings.offset and method.is_users:
            estimates = _on_doubles(method, readings, request)
        else:
            estimates = method.estimate(sample, request)
        if "priors" in estimates.details and method.follows(priors):
            estimates.details["priors"] = str(priors)  # as the user wrote them, with the offset
        estimates = within_reach(estimates, request)
        if not type_b:
            return estimates
        if priors.mu != Priors().mu and method.follows(priors):
            estimates.notes.append(PRIOR_BEFORE_CORRECTIONS)
        elif method.is_users:
            estimates.notes.append("Its own priors are on the measurand before Type B corrections.")
        return with_type_b(estimates, type_b, request)

    def result_of(name: str, method: Method) -> Result:
        result = Result.attempt(name, p, readings.offset, partial(estimate, name, method))
        type_a = result.details.get("type_a_uncertainty") or result.standard_uncertainty
        return replace(result, terms=type_b.terms(type_a, sample.measured) if type_a > 0 else ())

    shown = METHODS if methods is None else methods
    references = {name: one.reference_under(priors, sample.plain) for name, one in shown.items()}
    needed = {name: METHODS[name] for name in references.values() if name}
    results = {name: result_of(name, method) for name, method in {**needed, **shown}.items()}

    def judged(name: str, method: Method) -> Result:
        reference = references[name]
        computed = results[reference] if reference else None
        result = with_u_checked(results[name], computed, is_users=method.is_users)
        if reference is None or result.unavailable:
            return result
        return against(
            result, results[reference], digits if method.approximates_reference else None
        )

    return [judged(name, method) for name, method in shown.items()]


def to_state(results: list[Result], methods: Mapping[str, Method], plain: bool) -> Result | None:
    """The preferred method's, or else the first with an interval that is not flagged.

    Readings that are not plain have no preferred method: there a sampler comes last.
    """

    def rank(result: Result) -> bool:
        return not methods[result.method].is_preferred if plain else methods[result.method].samples

    usable = [result for result in results if result.expanded_uncertainty > 0 and not result.flag]
    return min(usable, key=rank, default=None)


def for_users(readings: Readings) -> Floats:
    """A user's method sees the readings themselves; its answer is then put less their offset."""
    if (doubles := readings.as_doubles()) is None:
        raise NoAnswerError(
            "These readings have more digits than a double holds, and users' methods "
            f"take doubles: subtract {readings.offset} from them first."
        )
    return doubles


def less_offset(value: float, offset: Decimal) -> float:
    return float(Decimal(value) - offset)


def _on_doubles(method: Method, readings: Readings, request: Request) -> Estimates:
    estimates = method.estimate(DataSet(for_users(readings)), request)
    estimates.value[0] = less_offset(estimates.value[0], readings.offset)
    if fit := estimates.fit:
        centre = less_offset(fit.centre, readings.offset)
        estimates.fit = replace(fit, centre=centre, observed=readings.values)
    return estimates


def against(result: Result, reference: Result, digits: int | None) -> Result:
    deltas = {
        delta: 100 * (ratio(getattr(result, figure), getattr(reference, figure)) - 1)
        for delta, figure in _FIGURES.items()
    }
    errors = dict(result.monte_carlo_errors)
    if errors:
        for delta, figure in _FIGURES.items():
            errors[delta] = 100 * ratio(errors[figure], getattr(reference, figure))
    shift = result.reduced_value - reference.reduced_value
    low = shift - result.reach[0] + reference.reach[0]
    high = shift + result.reach[1] - reference.reach[1]
    verdict = None
    if digits and not result.flag and math.isfinite(low + high + reference.standard_uncertainty):
        error = errors.get("interval", 0.0)
        verdict = jcgm.judge(low, high, reference.standard_uncertainty, digits, error)
    return replace(
        result,
        reference=reference.method,
        monte_carlo_errors=errors,
        jcgm=verdict,
        delta_standard=deltas["delta_standard"],
        delta_expanded=deltas["delta_expanded"],
        delta_factor=deltas["delta_factor"],
    )
