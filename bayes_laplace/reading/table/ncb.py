"""The NIST Consensus Builder's files: a line of 'key=a, b, c' for each column."""

import re

from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_LABORATORIES
from bayes_laplace.reading.bytes.decoding import decode
from bayes_laplace.reading.inputs import FileOptions, Source
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numbers import too_many_laboratories
from bayes_laplace.reading.parsing.quoting import named
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.table.headed_rows import Table

_ROLES = {
    "lablabels": Role.LABEL,
    "mean": Role.VALUE,
    "se": Role.UNCERTAINTY,
    "df": Role.DEGREES_OF_FREEDOM,
}


def is_ncb(data: bytes) -> bool:
    head = data[:100_000].replace(b"\x00", b"")  # so that UTF-16 shows its keys too
    return re.search(rb"NICOB version ?=|lablabels ?=", head) is not None


def read_ncb(data: bytes, source: Source, options: FileOptions) -> Table:
    """The file as a table, with a column 'include' for the labels' leading minus signs."""
    text, notes = decode(data, options.encoding)
    lists, lines, unit, unused = _entries(text)
    if unused:
        notes.append(
            f"The file's settings were not used ({named(unused)}); "
            "-p sets the coverage probability."
        )
    if "mean" not in lists:
        raise InputError("The Consensus Builder file has no values in a line 'mean='.")
    count = len(lists["mean"])
    for key, entries in lists.items():
        if len(entries) != count:
            raise InputError(
                f"Row {lines[key]} ({key!r}) has {len(entries)} entries for the {count} values "
                "of 'mean'; commas separate them, so decimals need a point."
            )
    headers = [
        Header(at, key, key, unit if key in ("mean", "se") else None, role=_ROLES[key])
        for at, key in enumerate(lists)
    ]
    labels = lists.get("lablabels", [])
    if any(label.startswith("-") for label in labels):
        headers.append(Header(len(headers), "include", "include", role=Role.INCLUDE))
        lists["include"] = [str(not label.startswith("-")) for label in labels]
        lists["lablabels"] = [label.removeprefix("-").strip() for label in labels]
    rows = list(zip(*lists.values(), strict=True))
    table = Table(
        headers,
        rows,
        [lines["mean"]] * count,
        source=source,
        delimiter=",",
        decimal=".",
        notes=notes,
    )
    table.line_of_column = lines
    return table


def _entries(text: str) -> tuple[dict[str, list[str]], dict[str, int], str | None, list[str]]:
    lists = {}
    lines = {}
    unit = None
    unused = []
    for line, content in enumerate(text.split("\n"), start=1):
        key, _, value = (part.strip() for part in content.partition("="))
        if key == "units":
            unit = value or None
        elif key in lines:
            raise InputError(f"Row {line} gives {key!r} for the second time.")
        elif key in _ROLES and value not in ("", "NA"):
            if value.count(",") > MAX_LABORATORIES:
                raise too_many_laboratories()
            lists[key] = [entry.strip() for entry in value.removesuffix(",").split(",")]
            lines[key] = line
        elif key != "NICOB version" and value not in ("", "NA"):
            unused.append(f"{key}={value}")
    return lists, lines, unit, unused
