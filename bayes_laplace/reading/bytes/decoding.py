"""From bytes to text."""

import codecs
import re

from bayes_laplace.errors import InputError

_MARKS = (  # UTF-32 first, as its mark begins like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Control characters, but for spaces, line ends, and the two that _INVISIBLE removes.
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Marks of byte order, width and direction, DOS's end of file, and a terminal's colours.
_INVISIBLE = re.compile(r"[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\x1a]|\x1b\[[0-9;]*m")
_LINE_END = re.compile(r"\r\r\n|\r\n?|[\x0c\x85\u2028\u2029]")
_SAMPLE_CHARACTERS = 9999  # of a file's start, in which kinds of control character are counted
_KINDS_IN_BINARY = 3  # a logger leaves one or two kinds, and a binary file has many
_SAMPLE_BYTES = 2000  # of a file's start, in which zeros are counted


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Text whose lines end in a line feed, and a note if the encoding was assumed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    notes = []
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(
            f"There is no text encoding {encoding!r}; give --encoding a name such as cp1252."
        ) from None
    except UnicodeError:
        if known:
            raise InputError(
                f"The file is not valid {known} text; save it again or name its --encoding."
            ) from None
        # Digits are the same in every code page, so only names and units can come out wrong.
        text = data.decode("cp1252", errors="replace")
        notes.append("The file was read as Windows-1252; if names look wrong, give --encoding.")
    text = text.rstrip("\x00")
    if (control := _CONTROL.search(text)) or text.startswith("%PDF-"):
        raise InputError(_why_not_text(text, control))
    return _LINE_END.sub("\n", _INVISIBLE.sub("", text)), notes


def _why_not_text(text: str, control: re.Match[str] | None) -> str:
    """A logger's stray byte is not dropped, as it may stand where digits were lost."""
    kinds = set(_CONTROL.findall(text[:_SAMPLE_CHARACTERS]))
    if control and not text.startswith("%PDF-") and len(kinds) < _KINDS_IN_BINARY:
        row = len(_LINE_END.sub("\n", text[: control.start()]).split("\n"))
        return f"Row {row} holds the control character {control[0]!r}, which is no text; remove it."
    return "The file is neither text nor a workbook; save it as CSV or xlsx."


def _unmarked_utf16(data: bytes) -> str | None:
    """ASCII in UTF-16 has a zero in every second byte.

    The text is taken for that if over half of the bytes on one side are zero, and under a tenth
    of those on the other.
    """
    head = data[:_SAMPLE_BYTES]
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
