"""The names of laboratories, where they are missing or repeated."""

from collections import Counter
from collections.abc import Iterable, Sequence


def names_of(labels: Sequence[str], rows: Iterable[int]) -> list[str]:
    """A row without a label goes by its number."""
    return [labels[row] or str(row + 1) for row in rows]


def names_in_groups(labels: Sequence[str], groups: Iterable[str]) -> list[str]:
    """A row without a label goes by its number within its group."""
    seen = Counter[str]()
    names = []
    for label, group in zip(labels, groups, strict=True):
        seen[group] += 1
        names.append(label or str(seen[group]))
    return names


def repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def made_distinct(names: Sequence[str]) -> tuple[str, ...]:
    written = set(names)
    distinct: dict[str, None] = {}
    for name in names:
        label = name
        copy = 1
        while label in distinct or (copy > 1 and label in written):
            copy += 1
            label = f"{name} ({copy})"
        distinct[label] = None
    return tuple(distinct)
