"""Text beside the readings that shows them to be of more than one kind."""

import re
from collections.abc import Collection
from decimal import Decimal

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.caveats import Caveat
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.quoting import named_few
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.quantities.selection import positions_by_name
from bayes_laplace.reading.quantities.series import Series

_WEIGHT = re.compile(r"[NGTB][12#]?|PT|[GN]S|NT|TR|(?i:net|gross|tare?|netto|brutto|tara)")
_UNSTABLE = re.compile(r"US|S ?D|[?*!]|(?i:.*\b(un|in)st(able|abil)\b.*|dynamic|motion|not stable)")
_MOST_GROUPS = 30  # more distinct cells are remarks or serial numbers
_TIMES_THE_SCATTER = 6  # groups this far apart are different things, and no small effect
_LEVEL = 0.001  # the chance of a false alarm for each column
_EXPLAINED = (Role.QUALIFIER, Role.UNIT, Role.INCLUDE, Role.EXCLUDE)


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


def _as_unstable(groups: dict[str, Floats]) -> str | None:
    unstable = [name for name in groups if _UNSTABLE.fullmatch(name)]
    if groups.keys() == {"S", "D"}:  # as a balance answers: stable or dynamic
        unstable = ["D"]
    count = sum(len(groups[name]) for name in unstable)
    return f"marks {count} of the readings as unstable or doubtful" if count else None


def _as_other_things(header: Header, groups: dict[str, Floats], last_digit: float) -> str | None:
    if _far_apart(list(groups.values()), last_digit):
        return "splits the readings into groups that differ far beyond their own scatter"
    if all(map(_WEIGHT.fullmatch, groups)):
        return "may mark gross, tare and net weights"
    return "names different measurands" if header.role is Role.MEASURAND else None


def mixed_lines(series: Series, *, warned: Collection[Header]) -> dict[Header, Caveat]:
    """A warning for each column of text that sets some of these rows apart.

    Of the columns that are `warned` of already, only those that mark unstable readings are named.
    """
    numbers = series.read.numbers
    rows = series.filled
    numeric = set(series.around.table.numeric)
    columns = [
        each
        for each in series.around.unused
        if each.role not in _EXPLAINED and (each not in numeric or each.role is Role.MEASURAND)
    ]
    if not columns or len(rows) < 2:
        return {}
    assert numbers.exact is not None
    size = np.abs(numbers.values[rows]).max() or 1
    values = numbers.values[rows] / size
    place = min(int(Decimal(numbers.exact[row]).as_tuple().exponent) for row in rows[:50])
    last_digit = 10.0 ** min(place, 300) / size
    found = {}
    for header in columns:
        # A balance's sign may stand in the cell of its label.
        labels = [text.rstrip("+-− :") for text in series.cells(header)]
        names = list(dict.fromkeys(labels))
        if len(names) < 2 or (len(names) > _MOST_GROUPS and header.role is not Role.MEASURAND):
            continue
        groups = {name: values[at] for name, at in positions_by_name(labels).items()}
        how = _as_unstable(groups)
        if how is None and header not in warned:
            how = _as_other_things(header, groups, last_digit)
        if how:
            advice = "Label every row, and give" if "" in names else "Give"
            text = (
                f"The text in {header.mention} ({named_few(names)}) {how}, yet all were taken as "
                f"one series. {advice} --by {header.option} to evaluate each kind apart."
            )
            figures = {"column": header.title, "option": f"--by {header.option}"}
            found[header] = Caveat("mixed-rows", text, figures=figures)
    return found
