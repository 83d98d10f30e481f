"""Names of groups and laboratories that are spelt alike."""

import unicodedata
from collections.abc import Iterable

from bayes_laplace.caveats import Caveat
from bayes_laplace.reading.parsing.quoting import named


def tidy(name: str) -> str:
    """One spelling for names that look the same."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


def lookalikes(names: Iterable[str], things: str) -> dict[str, Caveat]:
    """A warning for each name that may be another one mistyped. Co and CO are not the same."""
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".,;:*")
        spellings.setdefault(plain, []).append(name)
    return {
        name: Caveat(
            "similar-names",
            f"{named(alike)} were taken as different {things}; if they are one, spell them alike.",
            figures={"names": alike},
        )
        for alike in spellings.values()
        if len(alike) > 1
        for name in alike
    }
