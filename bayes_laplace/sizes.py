"""Sets of sample sizes as users write them: 12, [5, 9], "4:70", "10:100:10" or "5, 9, 20:30"."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from bayes_laplace.arguments import check_size
from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_CELLS, MAX_SIZE

_RANGE = re.compile(r"(\d{0,12})\s*:\s*(\d{0,12})(?:\s*:\s*([1-9]\d{0,11}))?")


def _items(given: object) -> list[object]:
    if isinstance(given, str):
        return list(given.split(","))
    if isinstance(given, Iterable) and not isinstance(given, dict):
        return [one for item in given for one in _items(item)]
    return [given]


def _range(given: object) -> range:
    """Both ends of a range belong to it; an end left out is the limit of n."""
    if isinstance(given, str) and (match := _RANGE.fullmatch(given.strip())):
        first = check_size(int(match[1] or 2))
        last = check_size(int(match[2] or MAX_SIZE))
        if first > last:
            raise InputError(f"The sizes {given!r} run backwards.")
        return range(first, last + 1, int(match[3] or 1))
    try:
        n = float(given) if isinstance(given, str) else given
    except ValueError:
        raise InputError(f"Cannot read the sizes {given!r}: write 12, 4:70 or 5,9,15.") from None
    return range(check_size(n), check_size(n) + 1)


@dataclass(frozen=True)
class SizeRanges:
    """The sizes that a claim is about. A range with an open end names only its other end."""

    ranges: tuple[range, ...]
    named: tuple[range, ...]

    @classmethod
    def parse(cls, given: object) -> "SizeRanges":
        if isinstance(given, cls):
            return given
        pairs = [(_range(text), text) for text in _items(given)]
        named = []
        for part, text in pairs:
            ends = str(text).replace(" ", "").split(":")[:2]
            if not all(ends):
                part = part[:1] if ends[0] else part[-1:] if ends[1] else part[:0]
            named.append(part)
        return cls(tuple(part for part, _ in pairs), tuple(named))

    def __contains__(self, n: object) -> bool:
        return any(n in part for part in self.ranges)

    def missing_from(self, run: Collection[int]) -> list[int]:
        """Those that it names, and from each up to the next size that ran."""
        missing = {n for part in self.named for n in part[:MAX_CELLS] if n not in run}
        between = (
            range(min(missing, default=min(run)), min(run)),
            range(max(run), max(missing, default=0)),
        )
        extra = {n for part in between for n in part[:MAX_CELLS] if n in self and n not in run}
        return sorted(missing | extra)


def parse_sizes(given: object) -> list[int]:
    ranges = list(map(_range, _items(given)))
    if not 0 < sum(map(len, ranges)) <= MAX_CELLS:
        raise InputError(f"Give from 1 to {MAX_CELLS:,} sizes, with both ends of each range.")
    return sorted({n for part in ranges for n in part})


def describe_sizes(sizes: Iterable[int]) -> str:
    """Runs of three or more are shortened, as in "4…10, 20"."""
    runs: list[list[int]] = []
    for n in sorted(set(sizes)):
        if runs and runs[-1][-1] == n - 1:
            runs[-1].append(n)
        else:
            runs.append([n])
    return ", ".join(f"{r[0]}…{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs)
