"""From a path, or standard input, to bytes."""

import hashlib
import sys
from pathlib import Path
from typing import IO, Any

from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_FILE_BYTES
from bayes_laplace.reading.bytes.backslashes import missing_file_hint
from bayes_laplace.reading.inputs import Source

_CHUNK_BYTES = 1 << 20


def load(path: str | Path) -> tuple[bytes, Source]:
    """The bytes of a file, or of standard input for "-"."""
    if str(path) == "-":
        name = "standard input"
        data = _standard_input()
    else:
        name = Path(path).name
        data = _file(Path(path))
    return data, Source(name, hashlib.sha256(data).hexdigest())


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
        raise InputError(f"There is no file {shown}.{missing_file_hint(path)}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"The file {shown} cannot be read ({cause}).{missing_file_hint(path)}"
        ) from None


def _standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.closed:
        raise InputError("Standard input is closed; give the name of a file.")
    return _drain(getattr(sys.stdin, "buffer", sys.stdin))


def _drain(stream: IO[Any]) -> bytes:
    """Read in pieces, as a pipe has no size to check beforehand."""
    data = bytearray()
    while chunk := stream.read(_CHUNK_BYTES):
        data += chunk.encode() if isinstance(chunk, str) else chunk
        _check_size(len(data))
    return bytes(data)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_FILE_BYTES:,} bytes.")
