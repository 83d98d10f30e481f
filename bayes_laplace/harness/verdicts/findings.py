"""What one figure says of a claim's bounds."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bayes_laplace.harness.checks.protocol import Quantity
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.summarise import bands
from bayes_laplace.harness.summarise.measured import Measured
from bayes_laplace.harness.summarise.noise import Noise
from bayes_laplace.notation import significant, with_uncertainty

HOLDS, FAILS, INCONCLUSIVE = "holds", "fails", "inconclusive"
# Of the chance of error, where a cell may be looked at again. The first look is a pilot.
SHARES_OF_LOOKS = (0.2, 0.5, 0.15, 0.07, 0.05, 0.03)
_MOST_FLAGGED, _MOST_LEFT_OUT = 0.02, 0.002
_BENEFIT, _POWER = 2.5, 2.2  # standard errors
_BAND_POINTS = 10.0  # calibration is shown only by a band at most this wide on either side


@dataclass(frozen=True)
class Test:
    """A claim's bounds, and the chance of error allowed to an interval."""

    bounds: tuple[float, float]
    on_delta: bool
    to_hold: float  # every figure must pass, so this needs no correction for their number
    to_fail: float

    def times(self, share: float) -> "Test":
        return replace(self, to_hold=self.to_hold * share, to_fail=self.to_fail * share)


@dataclass(frozen=True)
class Finding:
    verdict: str
    strain: float  # ranks the findings of one verdict, so that the worst is the one quoted
    evidence: str
    needed: float | None = None  # trials that would settle it, if any would
    leans_to_failing: bool = False
    reach: float = math.nan  # the highest that the figure may be
    growth: float = 0.0  # how many times larger a next look should be, if one could decide it


def _where(row: Row) -> str:
    p = f"p = {row.p:g}" if row.p else None
    return ", ".join(filter(None, [row.method, row.population, f"n = {row.n}", p]))


def _limits(row: Row, on_delta: bool, level: float) -> tuple[float, float]:
    parts = list(map(Measured.from_dict, row.evidence.get("delta" if on_delta else "value", ())))
    if not parts and "successes" in row.details:
        count = row.trials - row.failed
        share = Measured(row.value, (Noise(row.error, count, successes=row.details["successes"]),))
        parts = [share.as_delta(row.reference_value) if on_delta else share]
    elif not parts:
        value, error = (row.delta, row.delta_error) if on_delta else (row.value, row.error)
        parts = [Measured(value, (Noise(error, degrees=max(row.trials - row.failed - 1, 1)),))]
    low = max(part.limits(level / 2 / len(parts))[0] for part in parts)
    return low, max(part.limits(level / 2)[1] for part in parts)


def _bounded(row: Row, quantity: Quantity, test: Test) -> Finding:
    value, error = (row.delta, row.delta_error) if test.on_delta else (row.value, row.error)
    if not math.isfinite(value + error):
        lacking = "no standard error" if math.isfinite(value) else "no figure"
        name = "" if row.quantity == "error" else f" for {row.quantity}"
        reason = f" {row.note}" if row.note else ""
        return Finding(INCONCLUSIVE, math.inf, f"There is {lacking}{name} ({_where(row)}).{reason}")
    if row.details.get("unsteady"):
        evidence = f"{row.quantity} has tails too heavy for its standard error ({_where(row)})."
        return Finding(INCONCLUSIVE, math.inf, evidence)
    least, most = test.bounds
    low, high = _limits(row, test.on_delta, test.to_hold)
    margin = min(value - least, most - value)
    evidence = f"{_in_words(row, quantity, test.on_delta, value, error)} ({_where(row)})."
    if least <= low and high <= most:
        return Finding(HOLDS, -margin, evidence, reach=high)
    if margin < 0:
        low, high = _limits(row, test.on_delta, test.to_fail)
        if high < least or low > most:
            return Finding(FAILS, -margin, evidence, leans_to_failing=True)
    # A share near 0 or 1 has a far wider interval than its standard error suggests.
    wide = (high - low) / (-2 * float(special.ndtri(test.to_hold / 2)))
    growth = _growth(value, wide if "successes" in row.details or not error else error, test)
    # From the value to each bound that its interval crosses, and to that interval's end.
    ends = [(bound, low if bound < value else high) for bound in test.bounds if low < bound < high]
    if any(math.isinf(end) for _, end in ends):
        rare = " Data sets too rare to have been drawn may hold much of it."
        return Finding(INCONCLUSIVE, math.inf, evidence + rare)
    times = [abs((end - value) / (bound - value)) if bound != value else 1e9 for bound, end in ends]
    # One standard error to spare, or a rerun of that size would settle it only half the time.
    spare = 1 - 1 / float(special.ndtri(test.to_hold / 2))
    needed = row.trials * min((max if margin >= 0 else min)(times or [1e9]) * spare, 1e9) ** 2
    if abs(margin) > error / 100:  # a wide interval of a ratio shrinks faster than that
        needed = min(needed, row.trials * max(growth, 1e4))
    return Finding(INCONCLUSIVE, needed, evidence, needed, margin < 0, high, growth)


def _growth(value: float, error: float, test: Test) -> float:
    """Most claims are true with room to spare, so a figure gets the benefit of its noise."""
    least, most = test.bounds
    margin = min(value - least, most - value)
    hoped = min(margin + _BENEFIT * error, (most - least) / 2)
    level, distance = (test.to_hold, hoped) if hoped > -margin else (test.to_fail, -margin)
    return float(((_POWER - special.ndtri(level / 2)) * error / distance) ** 2)


def _in_words(row: Row, quantity: Quantity, on_delta: bool, value: float, error: float) -> str:
    shown = significant(value, 3 if on_delta else 4)
    if error > 1e-9 * max(abs(value), 1e-3):
        shown = with_uncertainty(value, error, concise=False)
    if words := row.details.get("words") or quantity.words:
        return str(words).format(shown, **row.details)
    if on_delta:
        return f"δ of {row.quantity} is {'+' * (value > 0)}{shown} {quantity.within}"
    return f"{row.quantity} is {shown}"


def _calibrated(row: Row, test: Test) -> Finding:
    where = f"({_where(row)}; p-value {row.value:.2g})"
    curves = bands.against_band(np.array(row.details["counts"]), test.to_fail)
    if not curves["inside"]:
        return Finding(FAILS, -row.value, f"the {row.quantity} leaves its band {where}.")
    width = 100 * float(np.max(curves["upper"]))
    if width > (widest := test.bounds[1] if test.on_delta else _BAND_POINTS):
        evidence = f"a band of ±{width:.2g} points is too wide to show calibration {where}."
        needed = row.trials * (width / widest) ** 2 * 1.1
        return Finding(INCONCLUSIVE, needed, evidence, needed, growth=1.2 * needed / row.trials)
    worst = width + 100 * float(np.abs(curves["ecdf"]).max())
    shown = f"keeps within ±{width:.2g} points, so it is truly off by less than {math.ceil(worst)}"
    return Finding(HOLDS, -row.value, f"the {row.quantity} {shown} {where}.")


def _mostly_unanswered(row: Row, level: float) -> bool:
    if row.unanswered == max(row.trials, 1):
        return True
    return row.unanswered > 0 and special.bdtrc(row.unanswered - 1, row.trials, 0.5) < level / 2


def _despite_gaps(
    row: Row, quantity: Quantity, test: Test, found: Finding, share: float
) -> Finding:
    """The data sets without an answer may be just those that would have kept the bounds."""
    if share > _MOST_LEFT_OUT:
        room = share * (100 if test.on_delta else 1) if "successes" in row.details else math.inf
        wider = replace(test, bounds=(test.bounds[0] - room, test.bounds[1] + room))
        if room == math.inf or _bounded(row, quantity, wider).verdict != FAILS:
            return Finding(INCONCLUSIVE, math.inf, found.evidence)
    gap = f" That leaves out {row.failed} of {row.trials} data sets, which got no answer."
    return replace(found, evidence=found.evidence + gap)


def examine(row: Row, quantity: Quantity, test: Test) -> Finding:
    if _mostly_unanswered(row, test.to_fail):
        which = f" for {row.unanswered} of {row.trials} data sets" if row.trials else ""
        evidence = f"the method has no answer{which} ({_where(row)}). {row.note or ''}"
        return Finding(FAILS, math.inf, evidence.strip())
    finding = _calibrated(row, test) if "counts" in row.details else _bounded(row, quantity, test)
    if finding.verdict == FAILS and (left_out := row.details.get("left_out")):
        finding = _despite_gaps(row, quantity, test, finding, left_out)
    incomplete = row.failed > 0 or row.flagged > _MOST_FLAGGED * row.trials
    if incomplete and finding.verdict != FAILS and row.quantity != "error":
        counts = f"Of {row.trials} data sets, {row.failed} got no answer and {row.flagged} a flag"
        evidence = f"{counts} ({_where(row)}). {row.note or ''}".strip()
        # It can no longer hold, so a larger look serves only to fail it.
        failing = finding.leans_to_failing
        return Finding(
            INCONCLUSIVE, math.inf, evidence, None, failing, growth=finding.growth * failing
        )
    return finding
