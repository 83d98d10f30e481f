"""The study of a design, to run and as text for the user to edit."""

import inspect
import json
import os
from itertools import chain, count
from pathlib import Path
from typing import Any

from bayes_laplace.files import write_together
from bayes_laplace.harness.automatic.design import Design, Table
from bayes_laplace.harness.studies.study import FORMAT, Study
from bayes_laplace.plugins.plugin import Plugin
from bayes_laplace.sizes import describe_sizes

_MOST_SIZES_LISTED = 8  # more are written as ranges


def study_of(
    design: Design, defined: dict[str, Plugin], *, seed: int, folder: Path | None
) -> Study:
    """The study, with the text of its file, whose paths lead from `folder`."""
    top = {"format": FORMAT, "title": f"Check of {design.name}", "seed": seed}
    top |= {"until_decided": True, "budget": 30, "keep_replications": True}
    define = {name: {"method": plugin} for name, plugin in defined.items()}
    study = Study(**top, define=define, **design.tables)
    lines = ["# Edit this, and run it with `bayes-laplace validate --strict`."]
    lines += [f"# {remark}" for remark in design.remarks] + _lines(top)
    for name, plugin in defined.items():
        options = {"options": plugin.options} if plugin.options else {}
        lines += [
            "",
            f"[define.{_key(name)}]",
            *_lines({"method": _place(plugin, folder), **options}),
        ]
    for check, tables in design.tables.items():
        lines += [line for table in tables for line in ("", f"[[{check}]]", *_lines(table))]
    study._origin = {"text": "\n".join(lines) + "\n"}
    study._remarks = design.remarks
    return study


def save(study: Study, folder: Path) -> Path:
    """Under a new name if one is there that differs: the user may have edited it."""
    text = study._origin["text"]
    paths = chain([folder / "study.toml"], (folder / f"study-{i}.toml" for i in count(2)))
    path = next(p for p in paths if not p.exists() or p.read_bytes() == text.encode())
    write_together({path: text.encode()})
    return path


def _place(plugin: Plugin, folder: Path | None) -> str:
    """A function in memory is named by the file that it was written in, if any."""
    if plugin.file:
        path = plugin.file.path
        entry = plugin.file.entry
    else:
        code = getattr(inspect.unwrap(plugin.function), "__code__", None)
        found = code and code.co_filename.endswith(".py") and plugin.name.isidentifier()
        path, entry = (
            (code.co_filename, plugin.name) if code and found else ("YOUR_FILE.py", "NAME")
        )
    try:
        path = os.path.relpath(Path(path).resolve(), folder.resolve()) if folder else path
    except ValueError:  # on another drive
        path = str(Path(path).resolve())
    return f"{Path(path).as_posix()}:{entry}"


def _key(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else json.dumps(name, ensure_ascii=False)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_lines(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(
        value.tolist() if hasattr(value, "tolist") else value, ensure_ascii=False, default=repr
    )


def _lines(table: Table) -> list[str]:
    if len(table.get("sizes", ())) > _MOST_SIZES_LISTED:
        table = table | {"sizes": describe_sizes(table["sizes"]).replace("…", ":")}
    return [f"{_key(key)} = {_value(value)}" for key, value in table.items()]
