"""A report's folder, which holds one whole run and whatever else its user keeps there."""

import itertools
import json
import os
import shlex
import tempfile
import uuid
from contextlib import suppress
from pathlib import Path

from bayes_laplace.errors import InputError
from bayes_laplace.files import ensure_writable, write_together
from bayes_laplace.report.formats.word.stamp import run_of, stamp_of
from bayes_laplace.report.writing import DOCX, RESULTS, file_names


def _earlier(folder: Path) -> set[str]:
    """The files that the results in the folder give; none where those cannot be read."""
    try:
        names = file_names(json.loads((folder / RESULTS).read_bytes()))
        return {name for name in names if ".." not in name}  # an edited file leads nowhere else
    except Exception:  # whatever is wrong with an earlier run must not stop this one
        return set()


def _spare_own_tables(files: dict[str, bytes], folder: Path) -> None:
    """A user's table may have such a name as laboratories.csv."""
    for name, content in sorted(files.items()):
        path = folder / name
        with suppress(OSError):
            if path.suffix == ".csv" and path.read_bytes() != content:
                raise InputError(
                    f"{path} belongs to no earlier report, and would be overwritten: move it, or "
                    "choose another folder."
                )


def _earlier_docx(files: dict[str, bytes], folder: Path) -> tuple[set[str], dict[str, bytes]]:
    """Whether the Word file that is there must go, and its copy if it holds somebody's work."""
    path = folder / DOCX
    stamp = stamp_of(path)
    outdated = stamp is not None and stamp.run != run_of(files[RESULTS])
    if not (path.is_file() and (outdated or DOCX in files)):
        return set(), {}
    if stamp and not stamp.edited:
        return {DOCX}, {}
    names = (f"report-earlier-{i}.docx" for i in itertools.count(1))
    free = next(name for name in names if not os.path.lexists(folder / name))
    try:
        return {DOCX}, {free: path.read_bytes()}
    except OSError as error:
        raise InputError(f"Cannot keep {path} as {free}: {error.strerror}.") from None


def _put(files: dict[str, bytes], folder: Path, in_place: bool) -> list[str]:
    ensure_writable(folder)
    earlier = _earlier(folder)
    drawn = (folder / "report.html").exists() or (folder / "report.md").exists()
    gone, copies = _earlier_docx(files, folder)
    files = {name: content for name, content in files.items() if not (in_place and name == RESULTS)}
    if earlier or not drawn:  # or else a report is there, and its files are unknown
        _spare_own_tables({name: files[name] for name in files.keys() - earlier}, folder)
    # A report that is drawn again keeps what it cannot draw.
    same_run = in_place or (earlier and files[RESULTS] == (folder / RESULTS).read_bytes())
    kept = {RESULTS, *(name for name in earlier if same_run and name.endswith(".parquet"))}
    stale = (gone | (earlier - kept if drawn else set())) - files.keys()
    write_together(
        {folder / name: content for name, content in (copies | files).items()},
        remove=[folder / name for name in sorted(stale)],
    )
    return [
        f"{folder / DOCX} was edited or is your own, so it is kept as {name}." for name in copies
    ]


def _kept_aside(results: bytes, folder: Path) -> Path | None:
    """Beside the folder, since inside it they would be part of a second run."""
    whole = folder.resolve()
    for place in (whole.parent, Path(tempfile.gettempdir())):
        path = place / f"{whole.name}-unplaced-{uuid.uuid4().hex[:6]}.json"
        with suppress(InputError):
            write_together({path: results})
            return path
    return None


def write_files(
    files: dict[str, bytes], folder: Path, keep_results: bool = True, in_place: bool = False
) -> list[str]:
    """Returns what the user must be told. `in_place`: the folder's results stay untouched."""
    try:
        return _put(files, folder, in_place)
    except InputError as error:
        if not (keep_results and (kept := _kept_aside(files[RESULTS], folder))):
            raise
        again = shlex.join(["bayes-laplace", "report", kept.as_posix(), "--out", folder.as_posix()])
        if DOCX in files:
            again += " --docx"
        raise InputError(f"{error} The new results are kept; draw them with: {again}") from None
