"""Text that `print` can write, whatever the encoding of standard output."""

import re
import sys
import unicodedata
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)
_SPELLED = {
    "±": "+/-", "−": "-", "–": "-", "—": "-", "─": "-", "×": "x", "·": "*", "≥": ">=", "≤": "<=",
    "≈": "~", "≠": "!=", "→": "->", "∞": "inf", "√": "sqrt ", "∝": "~", "°": "deg", "‰": "permille",
    "²": "^2", "³": "^3", "Ω": "Ohm", "λ": "lambda", "‘": "'", "’": "'", "“": '"', "”": '"',
    "ß": "ss",
}  # fmt: skip
_MICRO = re.compile(r"(?:[gmsAVWFHLlTNJCSKΩ]|Pa|Hz|mol|rad|Sv|Gy|Bq)\b")


def _spelled(character: str, rest: str) -> str:
    """In ASCII. `rest` is the text that follows."""
    if character in _SPELLED:
        return _SPELLED[character]
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c)
    )
    if bare.isascii():
        return bare
    if bare == "μ" and _MICRO.match(rest):
        return "u"
    if bare in _SPELLED:
        return _SPELLED[bare]
    if len(bare) == 1 and (
        greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(bare, ""))
    ):
        name = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
        return f"{name} " if rest[:1].isalpha() else name
    return character.encode("ascii", "backslashreplace").decode()


def output_encoding() -> str:
    return getattr(sys.stdout, "encoding", None) or "utf-8"


def printable(text: str, encoding: str | None = None) -> str:
    """With the characters that the encoding lacks spelled out: mu, delta, +/-."""

    def fitted(match: re.Match[str]) -> str:
        try:
            match[0].encode(encoding or output_encoding())
        except (UnicodeError, LookupError):
            return _spelled(match[0], text[match.end() : match.end() + 4])
        return match[0]

    return re.sub(r"[^\x00-\x7f]", fitted, text)


def prints_anywhere(cls: _Class) -> _Class:
    """Makes the `str` and `repr` of a class printable, also where they were generated."""

    def fitted(show: Callable[[Any], str]) -> Callable[[Any], str]:
        return wraps(show)(lambda self: printable(show(self)))

    for name in ("__str__", "__repr__"):
        setattr(cls, name, fitted(getattr(cls, name)))
    return cls
