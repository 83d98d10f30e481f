"""A TOML file as word processors, web pages and old editors leave it."""

import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from bayes_laplace.errors import InputError
from bayes_laplace.reading.bytes.decoding import decode
from bayes_laplace.reading.bytes.loading import load
from bayes_laplace.reading.inputs import Source

# Outside its strings and comments, TOML is ASCII.
_STRING_OR_STRAY = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|' + r"'''.*?'{3,5}|" + r'"(?:\\.|[^"\\\n])*"|'
    r"'[^'\n]*'|#[^\n]*|(?P<stray>[^\x00-\x7f])",
    re.DOTALL,
)
# What other scripts look like when read as Windows-1252, and Western text does not.
_GARBLED = re.compile(r"[^\x00-\x7f]{4}|[^\x00-\x7f]\\|[\ufffdƒ†‡ˆ‹˜›¤¦¨¬¯¸]|[‚•][^ ]")
_PROSE = ("title", "name", "text", "options")  # whose strings are the user's own
_FILE_NAME = re.compile(r"\.(?:py|csv|txt)\b")
_DASHES = dict.fromkeys("‐‑‒–—−", "-")


def read_toml(path: str | Path) -> tuple[dict[str, Any], str, Source]:
    """The keys, the text with plain spaces between them, and where they came from."""
    content, source = load(path)
    try:
        text, assumed_encoding = decode(content, None)
    except InputError:
        raise InputError(f"The study {path} is not text; save it as plain UTF-8 text.") from None
    save_again = f"The study {path} is not in UTF-8, as TOML must be; save it again as UTF-8."

    def mend(match: re.Match[str]) -> str:
        if assumed_encoding and match[0][0] != "#" and _GARBLED.search(match[0]):
            raise InputError(save_again)
        stray = match["stray"]
        if stray is None:
            return match[0]
        if not (blank := _plain(stray)).strip():
            return blank
        if assumed_encoding and stray not in "“”‘’":
            raise InputError(save_again)
        line = text.count("\n", 0, match.start()) + 1
        quote = "QUOTATION" in unicodedata.name(stray, "")
        advice = 'type straight quotes (")' if quote else "type it again in ASCII, or quote it"
        raise InputError(
            f"The study {path} is not valid TOML: line {line} has {stray!r} "
            f"(U+{ord(stray):04X} {unicodedata.name(stray, 'unnamed').lower()}); {advice}."
        )

    mended = _STRING_OR_STRAY.sub(mend, text)
    try:
        return _with_plain_names(tomllib.loads(mended)), mended, source
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = f" {save_again}" if assumed_encoding else ""
        if re.search(r"Unescaped|hex value", str(error)):
            advice += " In a path, write / for \\."
        raise InputError(f"The study {path} is not valid TOML: {error}.{advice}") from None


def _with_plain_names(value: Any) -> Any:
    """'n–2' looks like the method n-2, and a message that says it is not would only puzzle."""
    if isinstance(value, dict):
        return {
            _with_plain_names(key): each if key in _PROSE else _with_plain_names(each)
            for key, each in value.items()
        }
    if isinstance(value, list):
        return [_with_plain_names(each) for each in value]
    if isinstance(value, str) and not _FILE_NAME.search(value):
        return "".join(map(_plain, value))
    return value


def _plain(character: str) -> str:
    """The ASCII that a space, a dash or a full-width character stands for; none if invisible."""
    kind = unicodedata.category(character)
    if kind in ("Zs", "Cf"):
        return " " if kind == "Zs" else ""
    if unicodedata.east_asian_width(character) == "F":
        return unicodedata.normalize("NFKC", character)
    return _DASHES.get(character, character)
