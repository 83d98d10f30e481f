"""Temporary folders for the caches of libraries whose own folders cannot be written.

ArviZ, PyTensor, Numba and matplotlib write under the home folder as they are imported, and fail
or complain if they cannot. Each can be sent elsewhere by an environment variable, which worker
processes inherit. A folder that can be written is never replaced, whoever chose it.

This runs when the package is imported, so it imports none of those libraries.
"""

import atexit
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

MODELS_VARIABLE = "BAYES_LAPLACE_CACHE"
_PREFIX = "bayes-laplace-caches-"
# What moves the cache folder that platformdirs gives to ArviZ, and to us.
_CACHE_HOME = "WIN_PD_OVERRIDE_LOCAL_APPDATA" if os.name == "nt" else "XDG_CACHE_HOME"


def try_writing(folder: Path) -> None:
    """Raises OSError unless a file can be written in the folder.

    Permissions do not tell of a full disk or of Windows' access lists, and `tempfile` tries
    without end in a folder that such a list closes.
    """
    trial = folder / f".bayes-laplace-{os.urandom(8).hex()}"
    try:
        with trial.open("xb") as file:
            file.write(b"\0")
    finally:
        with suppress(OSError):
            trial.unlink()


def default_models_folder() -> Path:
    return user_cache_path("bayes-laplace", appauthor=False)


def is_temporary(folder: Path) -> bool:
    """Whether it goes when this process, or the one that started it, ends."""
    return any(part.startswith(_PREFIX) for part in folder.parts)


def settings_without_folders() -> list[tuple[str, str]]:
    """Numba's and PyTensor's variables, less the folders that may differ from run to run."""
    settings = {
        name: value for name, value in os.environ.items() if name.startswith(("NUMBA", "PYTENSOR"))
    }
    settings.pop("NUMBA_CACHE_DIR", None)
    settings["PYTENSOR_FLAGS"] = ",".join(
        flag for flag in _pytensor_flags() if not flag.startswith("base_compiledir")
    )
    return sorted(settings.items())


def replace_unwritable_folders() -> None:
    """Sets the variables of those libraries that need it. With a sound home it changes nothing."""
    try:
        # PyTensor and ArviZ ask for the home folder even when they are told not to use it.
        if not _expanded("~").is_absolute():
            os.environ["USERPROFILE" if os.name == "nt" else "HOME"] = _stand_in("home")
        for folders, send_elsewhere in _LIBRARIES:
            if not all(map(_can_be_written, folders())):
                send_elsewhere()
    except OSError:
        warnings.warn(
            "Neither the home folder nor a temporary folder can be written, and sampling and "
            "figures need one: set TMPDIR to a folder that can.",
            stacklevel=2,
        )


def _expanded(path: str) -> Path:
    """`Path.expanduser` would raise an error where there is no home folder."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def _can_be_written(folder: Path) -> bool:
    """Or be made, if it is not there yet. Nothing is left behind."""
    try:
        try_writing(next(each for each in (folder, *folder.parents) if os.path.lexists(each)))
    except (OSError, StopIteration):  # the latter for a drive that is not there
        return False
    return True


@cache
def _temporary_folder() -> Path:
    """Only this user can enter it, since compiled code is run from it."""
    import shutil
    import tempfile

    folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
    maker = os.getpid()

    @atexit.register
    def remove() -> None:
        if os.getpid() == maker:  # a forked child must leave it to its parent
            shutil.rmtree(folder, ignore_errors=True)

    return folder


def _stand_in(name: str) -> str:
    folder = _temporary_folder() / name
    folder.mkdir(exist_ok=True)
    return str(folder)


def _arviz_folders() -> Iterator[Path]:
    """ArviZ 0.23 notes there the day on which it last gave notice of its next version."""
    yield user_cache_path("arviz", appauthor="arviz")


def _move_arviz() -> None:
    from datetime import date

    models = default_models_folder()
    os.environ[_CACHE_HOME] = _stand_in("cache")
    # Workers that import ArviZ at the same moment would each write this note, and one could fail.
    (notes,) = _arviz_folders()
    notes.mkdir(parents=True, exist_ok=True)
    (notes / "daily_warning").write_text(date.today().isoformat())
    if os.path.lexists(models):  # models that are there already can still be read
        os.environ.setdefault(MODELS_VARIABLE, str(models))


def _pytensor_flags() -> list[str]:
    """Parted at commas outside quotes, as PyTensor does it."""
    if not (text := os.environ.get("PYTENSOR_FLAGS")):
        return []
    import shlex

    flags = shlex.shlex(text, posix=True)
    flags.whitespace = ","
    flags.whitespace_split = True
    with suppress(ValueError):  # an unclosed quote, of which PyTensor will tell
        return [flag.strip() for flag in flags if flag.strip()]
    return [text]


def _chosen_for_pytensor() -> str | None:
    """The user's `base_compiledir`: from the flags, or else from PyTensor's files of settings."""
    for flag in reversed(_pytensor_flags()):
        name, _, value = flag.partition("=")
        if name == "base_compiledir":
            return value
    names = os.environ.get("PYTENSORRC", f"~/.pytensorrc{os.pathsep}~/.pytensorrc.txt")
    paths = [_expanded(name) for name in names.split(os.pathsep)]
    if not any(map(os.path.isfile, paths)):
        return None
    import configparser

    # These may stand in a value, as in %(USER)s.
    known = {
        name: os.environ.get(name, "") for name in ("USER", "LSCRATCH", "TMPDIR", "TEMP", "TMP")
    }
    settings = configparser.ConfigParser({**known, "PID": str(os.getpid())})
    with suppress(configparser.Error, UnicodeError):
        settings.read(paths)
        return settings.get("global", "base_compiledir")
    return None


def _pytensor_folders() -> Iterator[Path]:
    if chosen := _chosen_for_pytensor():
        yield _expanded(chosen)
    elif os.name == "nt" and "LOCALAPPDATA" in os.environ:
        yield Path(os.environ["LOCALAPPDATA"], "PyTensor")
    else:
        yield Path.home() / ".pytensor"


def _move_pytensor() -> None:
    # PyTensor reads quotes as a shell does, and takes the later of two flags of one name.
    escaped = _stand_in("pytensor").replace("\\", "\\\\").replace('"', '\\"')
    ours = f'base_compiledir="{escaped}"'
    theirs = os.environ.get("PYTENSOR_FLAGS")
    os.environ["PYTENSOR_FLAGS"] = f"{theirs},{ours}" if theirs else ours


def _numba_folders() -> Iterator[Path]:
    """Numba falls back on this one where a package's own folder cannot be written."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    yield Path(chosen) if chosen else user_cache_path("numba", appauthor=False)


def _move_numba() -> None:
    os.environ["NUMBA_CACHE_DIR"] = _stand_in("numba")


def _matplotlib_folders() -> Iterator[Path]:
    """That of its settings, and then any other that it writes in."""
    if chosen := os.environ.get("MPLCONFIGDIR"):
        yield Path(chosen)
    elif sys.platform.startswith(("linux", "freebsd")):
        yield Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "matplotlib")
        yield user_cache_path("matplotlib")
    else:
        yield Path.home() / ".matplotlib"


def _move_matplotlib() -> None:
    settings = next(_matplotlib_folders()) / "matplotlibrc"
    os.environ["MPLCONFIGDIR"] = _stand_in("matplotlib")
    if os.access(settings, os.R_OK):
        os.environ.setdefault("MATPLOTLIBRC", str(settings))


# Where each library writes, and how it is sent elsewhere. ArviZ comes last, since its variable
# also moves the folders that are asked about before it.
_LIBRARIES: list[tuple[Callable[[], Iterator[Path]], Callable[[], None]]] = [
    (_pytensor_folders, _move_pytensor),
    (_numba_folders, _move_numba),
    (_matplotlib_folders, _move_matplotlib),
    (_arviz_folders, _move_arviz),
]
