"""Text beside the readings that shows them to be of more than one kind."""

import re
from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.reading.grid.grid import cell
from bayes_laplace.reading.parsing.headers import Header, words
from bayes_laplace.reading.parsing.numbers import Numbers, Rows
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.table.headed_rows import Table

_WEIGHT = re.compile(r"[NGTB][12#]?|PT|[GN]S|NT|TR|(?i:net|gross|tare?|netto|brutto|tara)")
_UNSTABLE = re.compile(r"US|S ?D|[?*!]|(?i:.*\b(un|in)st(able|abil)\b.*|dynamic|motion|not stable)")
_STATUS = re.compile(r".*\b(status|state|stable|stability|flags?)\b.*")
_MOST_GROUPS, _TIMES_THE_SCATTER, _LEVEL = 30, 6, 0.001


def _far_apart(groups: list[Floats], last_digit: float) -> bool:
    """By many times their own scatter, and by more than chance allows with so few readings."""
    free = sum(map(len, groups)) - len(groups)
    if not free:
        return False
    centres = np.array([np.median(group) for group in groups])
    within = sum(np.abs(x - centre).sum() for x, centre in zip(groups, centres, strict=True))
    times = np.ptp(centres) / max(within / free, last_digit / 2)
    # Every pair of groups is a chance; single Laplace readings also reach further than t allows.
    sizes = len(groups[centres.argmin()]), len(groups[centres.argmax()])
    score = times / np.sqrt(2 / sizes[0] + 2 / sizes[1])
    chance = len(groups) * (len(groups) - 1) * special.stdtr(free, -score)
    return bool(times > _TIMES_THE_SCATTER and chance < _LEVEL)


def _how_they_differ(header: Header, groups: dict[str, Floats], last_digit: float) -> str | None:
    dynamic = ["D"] * (groups.keys() == {"S", "D"})  # as a balance answers: stable or dynamic
    if unstable := dynamic or [name for name in groups if _UNSTABLE.fullmatch(name)]:
        count = sum(len(groups[name]) for name in unstable)
        return f"marks {count} of the readings as unstable or doubtful"
    if _STATUS.fullmatch(words(header.name)):
        return "gives the readings different statuses"
    far = _far_apart(list(groups.values()), last_digit)
    if not far and all(map(_WEIGHT.fullmatch, groups)):
        return "may mark gross, tare and net weights"
    return "splits the readings into groups that differ far beyond their own scatter" * far or None


def mixed_lines(table: Table, column: Header, numbers: Numbers, rows: Rows) -> Iterator[str]:
    """A warning for each column of text that sets some of these rows apart."""
    rows = rows[numbers.present[rows]]
    texts = [each for each in table.headers if each != column and each not in table.numeric]
    if not texts or len(rows) < 2:
        return
    assert numbers.exact is not None
    values = numbers.values[rows] / (size := np.abs(numbers.values[rows]).max() or 1)
    place = min(int(Decimal(numbers.exact[row]).as_tuple().exponent) for row in rows[:50])
    for header in texts:
        # A balance's sign may stand in the cell of its label.
        labels = [cell(table.rows[row], header.position).rstrip("+-− :") for row in rows.tolist()]
        if not 1 < len(names := dict.fromkeys(labels)) <= _MOST_GROUPS:
            continue
        labelled = np.array(labels, dtype=object)
        groups = {name: values[labelled == name] for name in names}
        if how := _how_they_differ(header, groups, 10.0 ** min(place, 300) / size):
            shown = ", ".join(map(quoted, list(names)[:6])) + ", …" * (len(names) > 6)
            option = header.name if re.fullmatch(r"\w+", header.name) else header.position + 1
            advice = "Label every row, and give" if "" in names else "Give"
            yield (
                f"The text in {header.mention} ({shown}) {how}, yet all were taken as one series. "
                f"{advice} --by {option} to evaluate each kind apart."
            )
