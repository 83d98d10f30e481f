"""Writing files so that a failed or interrupted run never destroys an earlier one."""

import os
import shutil
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from bayes_laplace.cache_folders import try_writing
from bayes_laplace.errors import InputError


def ensure_writable(folder: Path) -> None:
    """Makes the folder if need be, and raises InputError unless a file can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try_writing(folder)
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"Cannot write to the folder {folder}: {cause}.") from None


def _beside(path: Path, suffix: str) -> Path:
    """A hidden name in the same folder, since a rename is atomic only within one disk."""
    return path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.{suffix}")


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _refusal(path: Path, error: OSError) -> str:
    message = f"Cannot write {path}: {error.strerror or error}."
    if isinstance(error, PermissionError):
        message += " Close it if another program has it open."
    return message


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary file that takes the place of `path` if the block ends well."""
    temporary = _beside(path, "part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        _flush(temporary)
        temporary.replace(path)
    except OSError as error:
        raise InputError(_refusal(path, error)) from None
    finally:
        if temporary.exists():
            temporary.unlink()


def write_together(contents: Mapping[Path, bytes], remove: Sequence[Path] = ()) -> None:
    """Writes and removes all of the files or, after an error or Ctrl-C, none of them."""
    paths = [*(path for path in remove if path.is_file()), *contents]
    # Each new content, and a copy of each old file, lies beside its place before anything changes.
    new = {path: _beside(path, "part") for path in contents}
    old = {path: _beside(path, "old") for path in paths if os.path.lexists(path)}
    begun: list[Path] = []
    try:
        for path in paths:
            if path in new:
                path.parent.mkdir(parents=True, exist_ok=True)
                new[path].write_bytes(contents[path])
                _flush(new[path])
            if path in old:
                shutil.copy2(path, old[path], follow_symlinks=False)
        for path in paths:
            begun.append(path)
            if path in new:
                new[path].replace(path)
            else:
                path.unlink()
    except BaseException as error:
        # Judged by the disk, since Ctrl-C may come just before or just after a step.
        changed = [each for each in begun if not new.get(each, each).exists()]
        stuck = {each: old.pop(each, None) for each in _undo(changed, old)}
        if not isinstance(error, OSError):
            raise
        mixed = ""
        for each, copy in stuck.items():
            source = f" from {copy.name}" if copy else ""
            mixed += f" {each} could not be put back{source}."
        raise InputError(_refusal(path, error) + (mixed or " Nothing was changed.")) from None
    finally:
        for temporary in (*new.values(), *old.values()):
            with suppress(OSError):
                temporary.unlink()


def _undo(changed: list[Path], old: Mapping[Path, Path]) -> list[Path]:
    """Returns the files that could not be put back."""
    stuck = []
    while changed:
        with suppress(KeyboardInterrupt):  # a second Ctrl-C must not cut this short
            path = changed[-1]
            try:
                if path not in old:
                    path.unlink(missing_ok=True)
                elif os.path.lexists(old[path]):
                    old[path].replace(path)
            except OSError:
                stuck.append(path)
            changed.pop()
    return stuck
