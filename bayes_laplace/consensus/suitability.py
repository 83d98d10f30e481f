"""Which method suits a comparison: each is tried on simulated ones with the same stated u."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.consensus.fitting import Fitting, participants_of
from bayes_laplace.consensus.protocol import ConsensusMethod, Participants
from bayes_laplace.consensus.random_effects import paule_mandel_tau
from bayes_laplace.consensus.scenarios import Scenario
from bayes_laplace.errors import InputError
from bayes_laplace.evaluation.result import with_offset
from bayes_laplace.limits import MAX_HELD_READINGS
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.methods.protocol.one_at_a_time import gather
from bayes_laplace.notation import significant
from bayes_laplace.records.consensus import Adequacy, SuitabilityRecord, TrialRecord

_MISSES_ALLOWED = 1.5  # times those stated: 92.5 % counts as covering at p = 95 %
_DOUBT = 0.05  # that a verdict is on the wrong side of that line
_FEWER_FITS = 10  # a slow method gets this many times fewer comparisons
_MOST_UNANSWERED = 0.01


def suitability(fitting: Fitting, names: list[str], count: int | None) -> SuitabilityRecord:
    """The methods `names`, on `count` comparisons in each scenario."""
    participants, p = participants_of(fitting.laboratories), fitting.p
    count = count or min(max(round(100 / (1 - p)), 1000), 20_000)
    if count * participants.n > MAX_HELD_READINGS:
        raise InputError(f"Comparisons × laboratories must not exceed {MAX_HELD_READINGS:,}.")
    spreads = _spreads(participants)
    scenarios, least = _scenarios(participants, spreads), max(1 - _MISSES_ALLOWED * (1 - p), p / 2)
    # Enough trials to place an interval's ends, since their noise averages out.
    trials = min(fitting.settings.trials, max(1000, round(100 / (1 - p))))
    rows = []
    for title, (scenario, _) in scenarios.items():
        errors = _draw(scenario, spreads, count, fitting.request(f"{title} data").rng)
        for name in names:
            method, request = fitting.method(name), fitting.request(f"{title} {name}")
            request = replace(request, settings=replace(request.settings, trials=trials))
            # A user's function may depend on the size of the results; ours keep more digits at 0.
            middle = float(np.median(participants.values))
            truth = with_offset(fitting.laboratories.readings.offset, middle) * method.is_users
            values = truth + errors[: count // _FEWER_FITS if method.is_slow else count]
            found = _answers(method, participants, values, replace(request, detailed=False))
            rows.append(_summary(name, title, found, truth, least))
    return {
        "least_coverage": least,
        "scenarios": [{"scenario": k, "description": text} for k, (_, text) in scenarios.items()],
        "rows": rows,
        "covering": _covering({n: [row for row in rows if row["method"] == n] for n in names}),
        "not_simulated": [name for name in fitting.methods if name not in names],
    }


def _spreads(participants: Participants) -> Floats:
    """The stated u. The typical one stands in for a gap, and S where there are none."""
    x, stated = participants.values, participants.stated
    if stated is not None and not np.isnan(stated).all():
        return np.where(np.isnan(stated), np.nanmedian(stated), stated)
    if np.ptp(x) == 0:
        raise InputError("Equal results without uncertainties give nothing to simulate from.")
    return np.full(len(x), (x - x[0]).std(ddof=1))


def _scenarios(participants: Participants, spreads: Floats) -> dict[str, tuple[Scenario, str]]:
    typical = float(np.median(spreads))
    outliers = (
        Scenario(outliers=0.1, outlier_size=10 * typical),
        f"a tenth of the results have a further normal error of {significant(10 * typical, 3)}",
    )
    if participants.stated is None or np.isnan(participants.stated).all():
        seen = f"normal errors with the standard deviation seen, {significant(typical, 3)}"
        return {"consistent": (Scenario(), seen), "outliers": outliers}
    tau = paule_mandel_tau(participants.values, spreads)
    origin = "as seen (Paule-Mandel)" if tau else "the median u, since none are seen"
    return {
        "consistent": (Scenario(), "normal errors with the stated u"),
        "effects": (
            Scenario(effect=tau or typical),
            f"normal laboratory effects too, with τ = {significant(tau or typical, 3)}, {origin}",
        ),
        "outliers": outliers,
        "misreported u": (Scenario(misreported=2), "each u is wrong by a typical factor of 2"),
    }


def _draw(scenario: Scenario, stated: Floats, count: int, rng: np.random.Generator) -> Floats:
    shape = count, len(stated)
    true = stated / scenario.misreporting(shape, rng)
    return scenario.errors(true, lambda: rng.standard_normal(shape), rng)


def _answers(
    method: ConsensusMethod, participants: Participants, values: Floats, request: Request
) -> Estimates:
    def estimate(row: int) -> Estimates:
        found: Estimates = method(replace(participants, values=values[row]), request).estimates
        return found

    return gather(estimate, len(values), request)


def _summary(name: str, title: str, found: Estimates, truth: float, least: float) -> TrialRecord:
    answered = np.isfinite(found.expanded[0])
    errors, below, above = (
        each[answered] for each in (found.value - truth, found.below[0], found.above[0])
    )
    count, hits = len(errors), int(((errors <= below) & (-errors <= above)).sum())
    coverage = length = coverage_error = length_error = math.nan
    if count > 1:
        coverage, length = hits / count, float((below + above).mean())
        smoothed = (hits + 1) / (count + 2)  # so that no miss at all is not taken as certain
        coverage_error = math.sqrt(smoothed * (1 - smoothed) / count)
        length_error = float((below + above).std(ddof=1)) / math.sqrt(count)
    enough = count >= (1 - _MOST_UNANSWERED) * len(answered)
    return {
        "method": name,
        "scenario": title,
        "comparisons": len(answered),
        "unanswered": len(answered) - count,
        "flagged": len(found.flags),
        "coverage": coverage,
        "coverage_error": coverage_error,
        "length": length,
        "length_error": length_error,
        "verdict": _verdict(hits, count, least) if enough else "unanswered",
    }


def _verdict(hits: int, count: int, least: float) -> Adequacy:
    """By the exact binomial test, on each side."""
    if special.bdtr(hits, count, least) < _DOUBT:
        return "short"
    return "covers" if special.bdtrc(hits - 1, count, least) < _DOUBT else "undecided"


def _covering(rows: Mapping[str, list[TrialRecord]]) -> list[str]:
    """Ranked by the geometric mean of their lengths, so that no scenario outweighs the rest."""
    good = [name for name, own in rows.items() if all(row["verdict"] == "covers" for row in own)]
    return sorted(good, key=lambda name: sum(math.log(row["length"] or 1) for row in rows[name]))
