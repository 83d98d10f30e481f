"""Whether a claim holds, allowing for Monte Carlo error and for the number of figures tested.

Every simulated figure gets an interval, and by Bonferroni's inequality all the intervals of a
study hold together except at its false alarm rate. A claim holds if all of its intervals lie
within its bounds, and fails if one lies wholly outside them.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
from scipy import special

from bayes_laplace.arrays import Record
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.claims import Claim
from bayes_laplace.harness.summarise import bands
from bayes_laplace.harness.summarise.differences import PAIRED
from bayes_laplace.notation import significant, with_uncertainty
from bayes_laplace.printing import prints_anywhere
from bayes_laplace.sizes import describe_sizes

HOLDS, FAILS, INCONCLUSIVE = "holds", "fails", "inconclusive"
_MOST_FLAGGED = 0.02
_BAND_POINTS = 10.0  # calibration is shown only by a band at most this wide on either side


@prints_anywhere
@dataclass(frozen=True)
class Verdict:
    claim: str
    verdict: str
    detail: str
    figures: int
    sizes: str
    trials_needed: int | None = None

    def to_dict(self) -> Record:
        return asdict(self)


@dataclass(frozen=True)
class _Finding:
    verdict: str
    strain: float  # ranks the findings of one verdict, so that the worst is the one quoted
    evidence: str
    needed: float | None = None
    leans_to_failing: bool = False


def level_for(claims: Sequence[Claim], rows: Sequence[Row], false_alarm_rate: float) -> float:
    """The chance of error allowed to each figure tested."""
    tests = sum(
        row.trials > 0 and ("counts" in row.details or any(c.selects(row) for c in claims))
        for row in rows
    )
    return false_alarm_rate / max(tests, 1)


def with_band(row: Row, level: float) -> Row:
    """A calibration row with its ECDF and band, each less the uniform distribution function."""
    if "counts" not in row.details:
        return row
    cumulative = np.cumsum(row.details["counts"])
    total = int(cumulative[-1])
    low, high = bands.band(total, level)
    ecdf, lower, upper = np.array([cumulative[:-1], low, high]) / total - bands.LEVELS
    inside = bool(((low <= cumulative[:-1]) & (cumulative[:-1] <= high)).all())
    curves = {"levels": bands.LEVELS, "ecdf": ecdf, "lower": lower, "upper": upper}
    return replace(row, details={**row.details, **curves, "inside": inside})


def _where(row: Row) -> str:
    p = f"p = {row.p:g}" if row.p else None
    return ", ".join(filter(None, [row.method, row.population, f"n = {row.n}", p]))


def _clopper_pearson(row: Row, level: float) -> tuple[float, float]:
    answered = row.trials - row.failed
    successes = row.details["successes"]
    low = special.betaincinv(successes, answered - successes + 1, level / 2) if successes else 0
    misses = answered - successes
    high = special.betaincinv(successes + 1, misses, 1 - level / 2) if misses else 1
    return float(low), float(high)


def _bounded(row: Row, bounds: tuple[float, float], on_delta: bool, level: float) -> _Finding:
    value, error = (row.delta, row.delta_error) if on_delta else (row.value, row.error)
    if not math.isfinite(value + error):
        lacking = "no standard error" if math.isfinite(value) else "no figure"
        name = "" if row.quantity == "error" else f" for {row.quantity}"
        reason = f" {row.note}" if row.note else ""
        return _Finding(
            INCONCLUSIVE, math.inf, f"There is {lacking}{name} ({_where(row)}).{reason}"
        )
    if row.details.get("unsteady"):
        evidence = f"{row.quantity} has tails too heavy for its standard error ({_where(row)})."
        return _Finding(INCONCLUSIVE, math.inf, evidence)
    factor = -float(special.stdtrit(max(row.trials - row.failed - 1, 1), level / 2))
    low, high = value - factor * error, value + factor * error
    if "successes" in row.details:
        low, high = _clopper_pearson(row, level)
        if on_delta:
            low, high = 100 * (low - row.reference_value), 100 * (high - row.reference_value)
    margin = min(value - bounds[0], bounds[1] - value)
    verdict, needed = INCONCLUSIVE, None
    if bounds[0] <= low and high <= bounds[1]:
        verdict = HOLDS
    elif high < bounds[0] or low > bounds[1]:
        verdict = FAILS
    else:
        # One standard error to spare, or a rerun of that size would settle it only half the time.
        reach = max(high - value, value - low) * (1 + 1 / factor)
        needed = row.trials * (reach / margin) ** 2 if margin else math.inf
    shown = significant(value, 3 if on_delta else 4)
    if error > 1e-9 * max(abs(value), 1):
        shown = with_uncertainty(value, error, concise=False)
    unit = " points" if row.quantity in ("coverage", "equivalence") else " %"
    figure = f"δ of {row.quantity} is {'+' * (value > 0)}{shown}{unit}"
    if not on_delta:
        figure = f"{row.quantity} is {shown}{' %' * (row.check == 'paper')}"
    strain = needed if needed is not None else -margin
    return _Finding(verdict, strain, f"{figure} ({_where(row)}).", needed, margin < 0)


def _calibrated(row: Row, widest: float) -> _Finding:
    where = f"({_where(row)}; p-value {row.value:.2g})"
    if not row.details["inside"]:
        return _Finding(FAILS, -row.value, f"the {row.quantity} leaves its band {where}.")
    width = 100 * float(np.max(row.details["upper"]))
    if width > widest:
        evidence = f"a band of ±{width:.2g} points is too wide to show calibration {where}."
        needed = row.trials * (width / widest) ** 2 * 1.1
        return _Finding(INCONCLUSIVE, needed, evidence, needed)
    return _Finding(
        HOLDS, -row.value, f"the {row.quantity} keeps within ±{width:.2g} points {where}."
    )


def _examine(row: Row, bounds: tuple[float, float], on_delta: bool, level: float) -> _Finding:
    if "inside" in row.details:
        finding = _calibrated(row, bounds[1] if on_delta else _BAND_POINTS)
    else:
        finding = _bounded(row, bounds, on_delta, level)
    incomplete = row.failed > 0 or row.flagged > _MOST_FLAGGED * row.trials
    if incomplete and finding.verdict != FAILS and row.quantity != "error":
        counts = f"Of {row.trials} data sets, {row.failed} got no answer and {row.flagged} a flag"
        return _Finding(
            INCONCLUSIVE, math.inf, f"{counts} ({_where(row)}). {row.note or ''}".strip()
        )
    return finding


def judge(claim: Claim, rows: Sequence[Row], level: float) -> Verdict:
    chosen = [row for row in rows if claim.selects(row)]
    return judge_rows(claim.describe(), chosen, claim.bounds, claim.within is not None, level)


def judge_rows(
    text: str, rows: Sequence[Row], bounds: tuple[float, float], on_delta: bool, level: float
) -> Verdict:
    findings = [_examine(row, bounds, on_delta, level) for row in rows]
    findings = findings or [_Finding(INCONCLUSIVE, math.inf, "The study gave no figure for it.")]
    verdict = next(v for v in (FAILS, INCONCLUSIVE, HOLDS) if any(f.verdict == v for f in findings))
    deciding = [finding for finding in findings if finding.verdict == verdict]
    worst = max(deciding, key=lambda finding: finding.strain)
    # One clear failure would settle it, however open the other figures stay.
    if leaning := [f for f in deciding if f.leans_to_failing and f.needed is not None]:
        worst = min(leaning, key=lambda finding: finding.strain)
    tally = f"{len(deciding)} of {len(findings)} figures"
    opening = {
        HOLDS: "Closest:",
        FAILS: f"{tally} fail. Worst:",
        INCONCLUSIVE: f"{tally} are open:",
    }
    detail, needed = f"{opening[verdict]} {worst.evidence}", None
    if worst.needed is not None and worst.needed < 1e12:
        needed = int(float(f"{worst.needed:.2g}"))
        detail += f" About {needed:,} trials or data sets would settle it."
    elif worst.needed is not None:
        detail += " It lies on the bound, where no number of trials would settle it."
    sizes = describe_sizes(row.n for row in rows)
    probabilities = ", ".join(f"{p:g}" for p in sorted({row.p for row in rows if row.p}))
    if rows:
        detail += f" Tested at n = {sizes}{f' and p = {probabilities}' * bool(probabilities)}"
        averaged = any(row.basis == PAIRED and row.quantity != "jcgm" for row in rows)
        detail += ", on means over data sets." if averaged else "."
    return Verdict(text, verdict, detail, len(rows), sizes, needed)
