"""A report's folder, which holds one whole run and whatever else its user keeps there."""

import json
import shlex
import tempfile
import uuid
from contextlib import suppress
from pathlib import Path

from bayes_laplace.errors import InputError
from bayes_laplace.files import ensure_writable, write_together
from bayes_laplace.report.writing import RESULTS, file_names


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


def _put(files: dict[str, bytes], folder: Path) -> None:
    ensure_writable(folder)
    earlier = _earlier(folder)
    drawn = (folder / "report.html").exists() or (folder / "report.md").exists()
    if earlier or not drawn:  # or else a report is there, and its files are unknown
        _spare_own_tables({name: files[name] for name in files.keys() - earlier}, folder)
    # A report that is drawn again keeps what it cannot draw.
    same_run = RESULTS not in files or (
        earlier and files[RESULTS] == (folder / RESULTS).read_bytes()
    )
    kept = {RESULTS, *(name for name in earlier if same_run and name.endswith(".parquet"))}
    stale = earlier - files.keys() - kept if drawn else set()
    write_together(
        {folder / name: content for name, content in files.items()},
        remove=[folder / name for name in sorted(stale)],
    )


def _kept_aside(results: bytes, folder: Path) -> Path | None:
    """Beside the folder, since inside it they would be part of a second run."""
    whole = folder.resolve()
    for place in (whole.parent, Path(tempfile.gettempdir())):
        path = place / f"{whole.name}-unplaced-{uuid.uuid4().hex[:6]}.json"
        with suppress(InputError):
            write_together({path: results})
            return path
    return None


def write_files(files: dict[str, bytes], folder: Path, keep_results: bool = True) -> None:
    try:
        _put(files, folder)
    except InputError as error:
        if not (keep_results and (kept := _kept_aside(files[RESULTS], folder))):
            raise
        again = shlex.join(["bayes-laplace", "report", kept.as_posix(), "--out", folder.as_posix()])
        raise InputError(f"{error} The new results are kept; draw them with: {again}") from None
