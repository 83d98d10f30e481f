"""A TOML file as word processors, web pages and old editors leave it."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bayes_laplace.errors import InputError
from bayes_laplace.reading.bytes.backslashes import as_typed, is_garbled_path, with_slashes
from bayes_laplace.reading.bytes.decoding import decode
from bayes_laplace.reading.bytes.loading import load
from bayes_laplace.reading.inputs import Source

# Outside its strings and comments, TOML is ASCII.
_STRING_OR_STRAY = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}'  # strings of several lines, with escapes and without
    r"|'''.*?'{3,5}"
    r'|"(?:\\.|[^"\\\n])*"'  # those of one line
    r"|'[^'\n]*'"
    r"|#[^\n]*"
    r"|(?P<stray>[^\x00-\x7f])",
    re.DOTALL,
)
# What other scripts look like when read as Windows-1252, and Western text does not.
_GARBLED = re.compile(r"[^\x00-\x7f]{4}|[^\x00-\x7f]\\|[\ufffdƒ†‡ˆ‹˜›¤¦¨¬¯¸]|[‚•][^ ]")
_CAPTIONS = ("title", "name", "text")
_PROSE = (*_CAPTIONS, "options")  # whose strings are the user's own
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
        """Strings and comments stay. A stray space is made plain, and any other is refused."""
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
        keys = tomllib.loads(mended)
        _refuse_garbled_paths(keys, mended, path)
        return _with_plain_names(keys), mended, source
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = f" {save_again}" if assumed_encoding else ""
        if unreadable := next((s for s in _with_escapes(mended) if _value_of(s) is None), None):
            advice += f" {_backslash_advice(unreadable)}"
        elif re.search(r'\\"[\s,\]}]*$', mended, re.MULTILINE):  # an escape took a closing quote
            advice += " In a path, write / for \\."
        raise InputError(f"The study {path} is not valid TOML: {error}.{advice}") from None


def _with_escapes(text: str) -> Iterator[re.Match[str]]:
    """The strings in double quotes that hold a backslash."""
    for match in _STRING_OR_STRAY.finditer(text):
        if match[0].startswith('"') and "\\" in match[0]:
            yield match


def _value_of(string: re.Match[str]) -> str | None:
    """What TOML makes of it, or None if it is not valid."""
    try:
        return tomllib.loads(f"value = {string[0]}")["value"]
    except tomllib.TOMLDecodeError:
        return None


def _backslash_advice(string: re.Match[str]) -> str:
    line = string.string.count("\n", 0, string.start()) + 1
    return (
        f"In double quotes a backslash starts an escape, as on line {line}. In a path, write / for "
        f"\\, as in {with_slashes(string[0])}; put other text in single quotes."
    )


def _strings_in(value: Any) -> Iterator[str]:
    """All but titles and the like, where a new line may well be meant."""
    if isinstance(value, dict):
        yield from _strings_in([each for key, each in value.items() if key not in _CAPTIONS])
    elif isinstance(value, list):
        for each in value:
            yield from _strings_in(each)
    elif isinstance(value, str):
        yield value


def _refuse_garbled_paths(keys: dict[str, Any], text: str, path: str | Path) -> None:
    r"""The string "models\new.py" is valid TOML, with a new line in place of \n."""
    garbled = set(filter(is_garbled_path, _strings_in(keys)))
    for string in _with_escapes(text):
        # A string of several lines holds new lines that no backslash made.
        if as_typed(string[0]) == string[0] and _value_of(string) in garbled:
            raise InputError(
                f"The study {path} has a path that TOML would misread. {_backslash_advice(string)}"
            )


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
