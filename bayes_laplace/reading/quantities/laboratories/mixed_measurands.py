"""Notice a table that holds several measurands, which must not share a reference value."""

from collections import Counter
from collections.abc import Sequence

from bayes_laplace.caveats import Caveat
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.quoting import named
from bayes_laplace.reading.parsing.roles import Role, hints
from bayes_laplace.reading.quantities.laboratories.column_roles import ComparisonColumns
from bayes_laplace.reading.quantities.laboratories.labels import repeated
from bayes_laplace.reading.quantities.laboratories.replicates import uncombined
from bayes_laplace.reading.quantities.selection import positions_by_name
from bayes_laplace.reading.table.headed_rows import Table

_LEAST_CROSSED = 0.8  # of laboratories × levels; a few results may be missing from a design


def pooling_caveats(
    table: Table, columns: ComparisonColumns, rows: list[int], names: Sequence[str], merged: bool
) -> list[Caveat]:
    """Name the option that parts these rows, or that joins them unless they are `merged`."""
    caveats = []
    keys = list(names)
    for header in table.headers:
        if header in (columns.value, columns.uncertainty, columns.group) or not _may_part(header):
            continue
        column = table.cells(header)
        cells = [column[row] for row in rows]
        if _parts(header, cells, names):
            kinds = list(dict.fromkeys(filter(None, cells)))
            text = (
                f"The rows differ in {header.mention} ({named(kinds)}) and were pooled; if these "
                f"are different measurands, give --by {header.option}."
            )
            figures = {"column": header.title, "option": f"--by {header.option}"}
            caveats.append(Caveat("mixed-rows", text, figures=figures))
            keys = [f"{key}\n{kind}" for key, kind in zip(keys, cells, strict=True)]
    explained = len(set(keys)) == len(keys)
    return caveats + ([] if merged or explained else uncombined(names, "--replicates"))


def _may_part(header: Header) -> bool:
    if header.role is Role.INDEX:  # of samples or items, and not of runs
        return not header.text or Role.GROUP in hints(header.text)
    return header.role in (Role.MEASURAND, Role.GROUP, Role.LABEL, Role.RESULT)


def _parts(header: Header, cells: list[str], names: Sequence[str]) -> bool:
    """Whether a column is named like a measurand, or several laboratories each span its kinds."""
    kinds = positions_by_name(cells)
    if len(kinds.keys() - {""}) < 2:
        return False
    if header.role is Role.MEASURAND:
        return True
    pairs = Counter((name, kind) for name, kind in zip(names, cells, strict=True) if kind)
    if header.role is Role.RESULT and not _is_crossed(pairs):
        return False
    spanning = repeated(name for name, _ in pairs)
    shared = sum(len(at) for at in kinds.values() if len({names[i] for i in at}) > 1)
    return bool(spanning) and 2 * shared > len(cells)


def _is_crossed(pairs: Counter[tuple[str, str]]) -> bool:
    """Whether numbers are the levels of a design: every laboratory has each equally often.

    Results that were rounded also repeat, but not so regularly.
    """
    laboratories = {name for name, _ in pairs}
    levels = {level for _, level in pairs}
    [(_, regular)] = Counter(pairs.values()).most_common(1)
    return regular >= _LEAST_CROSSED * len(laboratories) * len(levels)
