"""From a path to bytes, and from bytes to text."""

import codecs
import hashlib
import re
import sys
from pathlib import Path
from typing import IO, Any

from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_FILE_BYTES
from bayes_laplace.reading.records import Source

_MARKS = (  # UTF-32 first, as its mark begins like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = re.compile(r"[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\x1a]|\x1b\[[0-9;]*m")
_LINE_END = re.compile(r"\r\r\n|\r\n?|[\x0c\x85\u2028\u2029]")
_CHUNK = 1 << 20


def load(path: str | Path) -> tuple[bytes, Source]:
    """The bytes of a file, or of standard input for "-"."""
    name = "standard input" if str(path) == "-" else Path(path).name
    data = _standard_input() if str(path) == "-" else _file(Path(path))
    return data, Source(name, hashlib.sha256(data).hexdigest())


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
    if control and not text.startswith("%PDF-") and len(set(_CONTROL.findall(text[:9999]))) < 3:
        row = len(_LINE_END.sub("\n", text[: control.start()]).split("\n"))
        return f"Row {row} holds the control character {control[0]!r}, which is no text; remove it."
    return "The file is neither text nor a workbook; save it as CSV or xlsx."


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _file(path: Path) -> bytes:
    shown = repr(str(path))
    try:
        if path.is_dir():
            raise InputError(f"{shown} is a folder, not a file.")
        _check_size(path.stat().st_size)
        with path.open("rb") as stream:
            return _drain(stream)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"There is no file {shown}.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"The file {shown} cannot be read ({cause}).") from None


def _standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.closed:
        raise InputError("Standard input is closed; give the name of a file.")
    return _drain(getattr(sys.stdin, "buffer", sys.stdin))


def _drain(stream: IO[Any]) -> bytes:
    """Read in pieces, as a pipe has no size to check beforehand."""
    data = bytearray()
    while chunk := stream.read(_CHUNK):
        data += chunk.encode() if isinstance(chunk, str) else chunk
        _check_size(len(data))
    return bytes(data)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_FILE_BYTES:,} bytes.")
