"""Notice a table that holds several measurands, which must not share a reference value."""

import re
from collections.abc import Sequence

from bayes_laplace.reading.parsing.headers import Header, words
from bayes_laplace.reading.parsing.quoting import named
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.quantities.laboratories.column_roles import ComparisonColumns
from bayes_laplace.reading.quantities.laboratories.labels import repeated
from bayes_laplace.reading.quantities.laboratories.replicates import uncombined
from bayes_laplace.reading.quantities.selection import positions_by_name
from bayes_laplace.reading.table.headed_rows import Table

_MEASURAND = re.compile(
    r"\b(?:analyte?|measurand|element|compound|congener|substance|(?:radio)?nuclide|isotope"
    r"|parameter|quantity|material|matrix|art[ei]fact|level|outcome)s?\b"
)
_ITEM = re.compile(r"\b(?:sample|item|specimen|point)\b")
_REPETITION = re.compile(r"\b(?:rep|replicate|repeat|repetition|run|trial|aliquot)s?\b")


def pooling_warnings(
    table: Table, columns: ComparisonColumns, rows: list[int], names: Sequence[str], merged: bool
) -> list[str]:
    """Name the option that parts these rows, or that joins them unless they are `merged`."""
    warnings, keys = [], list(names)
    for header in table.headers:
        if header in (columns.value, columns.uncertainty, columns.group) or not _may_part(header):
            continue
        column = table.cells(header)
        cells = [column[row] for row in rows]
        if _parts(header, cells, names):
            kinds = list(dict.fromkeys(filter(None, cells)))
            wanted = header.name if header.text else str(header.position + 1)
            option = wanted if re.fullmatch(r"\w+", wanted) else f'"{wanted}"'
            warnings.append(
                f"The rows differ in {header.mention} ({named(kinds)}) and were pooled; if these "
                f"are different measurands, give --by {option}."
            )
            keys = [f"{key}\n{text}" for key, text in zip(keys, cells, strict=True)]
    explained = len(set(keys)) == len(keys)
    return warnings + ([] if merged or explained else uncombined(names, "--replicates"))


def _may_part(header: Header) -> bool:
    name = words(header.name)
    if header.role is Role.INDEX:
        return not header.text or _ITEM.search(name) is not None
    return header.role in (None, Role.LABEL) and not _REPETITION.search(name)


def _parts(header: Header, cells: list[str], names: Sequence[str]) -> bool:
    """Whether a column is named like a measurand, or several laboratories each span its kinds."""
    kinds = positions_by_name(cells)
    if len(kinds.keys() - {""}) < 2:
        return False
    if _MEASURAND.search(words(header.name)):
        return True
    spanning = repeated(name for name, kind in set(zip(names, cells, strict=True)) if kind)
    shared = sum(len(at) for at in kinds.values() if len({names[i] for i in at}) > 1)
    return bool(spanning) and 2 * shared > len(cells)
