"""A mark in a Word file that says which run it shows, and whether it was edited since."""

import hashlib
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

_PROPERTIES = "docProps/core.xml"
_UNSEALED = "0" * 64  # stands for the file's own digest while that is computed
# The SHA-256 digests of the run's results.json, and of the file's parts.
_MARK = re.compile(rb"bayes-laplace:([0-9a-f]{64}):([0-9a-f]{64})")


@dataclass(frozen=True)
class Stamp:
    run: str
    edited: bool


def run_of(results: bytes) -> str:
    return hashlib.sha256(results).hexdigest()


def identifier(results: bytes) -> str:
    """For the document's properties; `sealed` completes it."""
    return f"bayes-laplace:{run_of(results)}:{_UNSEALED}"


def _parts(archive: zipfile.ZipFile) -> dict[str, bytes]:
    return {name: archive.read(name) for name in archive.namelist()}


def _digest(parts: Mapping[str, bytes]) -> bytes:
    each = (name.encode() + hashlib.sha256(part).digest() for name, part in parts.items())
    return hashlib.sha256(b"".join(each)).hexdigest().encode()


def _marked(parts: Mapping[str, bytes], digest: bytes) -> dict[str, bytes]:
    return {**parts, _PROPERTIES: _MARK.sub(rb"bayes-laplace:\1:" + digest, parts[_PROPERTIES])}


def sealed(content: bytes) -> bytes:
    """With the digest of its parts, and without their dates: the same run, the same bytes."""
    parts = _parts(zipfile.ZipFile(BytesIO(content)))
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in _marked(parts, _digest(parts)).items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def stamp_of(path: Path) -> Stamp | None:
    """None for a file that did not begin as a report of ours."""
    try:
        with zipfile.ZipFile(path) as archive:
            if not (mark := _MARK.search(archive.read(_PROPERTIES))):
                return None
            digest = _digest(_marked(_parts(archive), _UNSEALED.encode()))
    except Exception:  # zipfile has an error for each way in which a file can be no archive
        return None
    return Stamp(run=mark[1].decode(), edited=digest != mark[2])
