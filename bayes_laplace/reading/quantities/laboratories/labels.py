"""The names of laboratories and of their groups: spelt alike, missing or repeated."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from bayes_laplace.reading.parsing.quoting import named


def tidy(name: str) -> str:
    """One spelling for names that look the same."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


def lookalikes(names: Iterable[str], things: str) -> dict[str, str]:
    """A warning for each name that may be another one mistyped. Co and CO are not the same."""
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".,;:*")
        spellings.setdefault(plain, []).append(name)
    return {
        name: f"{named(alike)} were taken as different {things}; if they are one, spell them alike."
        for alike in spellings.values()
        if len(alike) > 1
        for name in alike
    }


def names_of(labels: Sequence[str], rows: Iterable[int]) -> list[str]:
    """A row without a label goes by its number."""
    return [labels[row] or str(row + 1) for row in rows]


def repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def made_distinct(names: Sequence[str]) -> tuple[str, ...]:
    written = set(names)
    distinct: dict[str, None] = {}
    for name in names:
        label, copy = name, 1
        while label in distinct or (copy > 1 and label in written):
            copy += 1
            label = f"{name} ({copy})"
        distinct[label] = None
    return tuple(distinct)
