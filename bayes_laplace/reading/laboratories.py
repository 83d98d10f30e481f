"""The results of a comparison from a file."""

import re
from dataclasses import replace
from pathlib import Path

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.reading import comparison, uncertainties
from bayes_laplace.reading.cells import is_date_or_time, is_missing, quoted
from bayes_laplace.reading.choosing import (
    candidates,
    describes,
    find_column,
    is_index,
    listed,
    only_candidate,
)
from bayes_laplace.reading.comparison import Laboratories
from bayes_laplace.reading.files import load
from bayes_laplace.reading.headers import Header
from bayes_laplace.reading.layout import read_table
from bayes_laplace.reading.ncb import is_ncb, read_ncb
from bayes_laplace.reading.numbers import Numbers, Rows
from bayes_laplace.reading.readings import check_foot, select
from bayes_laplace.reading.records import FileOptions
from bayes_laplace.reading.roles import Role
from bayes_laplace.reading.table import Table

_YES = {"true", "t", "yes", "y", "1", "1.0", "x", "✓", "wahr", "ja", "vrai", "oui", "sí", "si"}
_NO = {"false", "f", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non"}
_REFERENCE = re.compile(
    r"k?crv|x[_ ]?ref|(?:ref\.?|reference|consensus|certified|assigned|nominal)(?: value)?",
    re.IGNORECASE,
)
_INFINITE = re.compile(r"\+?(?:inf|infinity|infinite|∞)", re.IGNORECASE)


def read_laboratories(
    path: str | Path,
    options: FileOptions = FileOptions(),  # noqa: B008
    *,
    column: str | None = None,
    uncertainty: str | None = None,
    label: str | None = None,
    k: float | None = None,
) -> Laboratories:
    """Read laboratories' values with what the file has of labels, uncertainties and the rest."""
    uncertainties.check_coverage_factor(k)
    data, source = load(path)
    if is_ncb(data):
        table = read_ncb(data, source, options)
    else:
        across = column is None and uncertainty is None and label is None
        table = read_table(data, source, options, allow_across=across)
    label_header = None if label is None else find_column(table, label, "--label")
    stated = None if uncertainty is None else find_column(table, uncertainty, "--uncertainty")
    header = _value_column(table, column, [label_header, stated])
    values = table.numbers(header)
    check_foot(table, header, values)
    rows = comparison.rows_with_values(values)
    values = replace(values, unit=select(table, header, values, rows).unit)
    if stated is None and values.stated is None:
        stated = _uncertainty_column(table, header)
    label_header = label_header or _label_column(table, [header, stated])
    standard = _uncertainties(table, header, stated, values, rows, k)
    if standard is None and (unused := candidates(table, [header, label_header])):
        table.notes.append(
            f"No uncertainties were read; if a column ({listed(unused)}) holds them, "
            "give --uncertainty."
        )
    elif standard is None and (empty := table.with_role(Role.UNCERTAINTY)):
        table.notes.append(f"No uncertainties for the values were found in {listed(empty)}.")
    labels = label_header and [" ".join(text.split()) for text in table.cells(label_header)]
    included, degrees = _included(table, rows), _degrees_of_freedom(table, header, rows)
    for at, row in enumerate(rows.tolist()):
        if labels and _REFERENCE.fullmatch(labels[row]) and (included is None or included[at]):
            raise InputError(
                f"Row {table.lines[row]} ({quoted(labels[row])}) looks like a reference value; "
                "start it with # to leave it out, or rename it if it is a laboratory."
            )
    readings = select(table, header, values, rows, skipped=len(table.rows) - len(rows))
    return comparison.assemble(readings, rows, labels or None, included, standard, degrees)


def _value_column(table: Table, column: str | None, taken: list[Header | None]) -> Header:
    if column is not None:
        header = find_column(table, column, "--column")
        if header in taken:
            raise InputError(f"Two options name {header.mention}.")
        return header
    found = candidates(table, taken)
    # In a comparison U and k are what they seem, whatever the values are called.
    found = [each for each in found if each.role in (None, Role.VALUE)] or found
    named = [each for each in found if each.role is Role.VALUE and len(each.name) > 1]
    advice = (
        "" if table.with_role(Role.UNCERTAINTY) else " and any uncertainties with --uncertainty"
    )
    return only_candidate(table, named or found, advice)


def _uncertainty_column(table: Table, values: Header) -> Header | None:
    found = [
        each
        for each in table.with_role(Role.UNCERTAINTY)
        if each != values and table.sample(each) and describes(table, each) in (None, values)
    ]
    own = [each for each in found if describes(table, each) == values]
    return uncertainties.preferred(own or found, "choose one with --uncertainty")


def _uncertainties(
    table: Table,
    header: Header,
    stated: Header | None,
    values: Numbers,
    rows: Rows,
    k: float | None,
) -> Floats | None:
    if stated is None:
        standard = uncertainties.from_cells(table, header, values, rows, k)
        if standard is None and k is not None:
            raise InputError("--k has no uncertainties to apply to; name them with --uncertainty.")
        return standard
    if k not in (None, 1) and uncertainties.is_standard(stated) and not stated.k:
        raise InputError(
            f"--k is for expanded uncertainties, but {stated.mention} names standard ones; "
            "leave out --k, or head the column U."
        )
    return uncertainties.from_column(table, stated, values, rows, k)


def _label_column(table: Table, taken: list[Header | None]) -> Header | None:
    free = [each for each in table.headers if each not in taken and table.sample(each)]
    named = [each for each in free if each.role is Role.LABEL]
    text = [
        each
        for each in free
        if each not in table.numeric
        and each.role in (None, Role.INDEX)
        and not is_date_or_time(table.sample(each)[0])
    ]
    numbered = [each for each in free if each.role is not Role.TIME and is_index(table, each)]
    return next(iter(named + text + numbered), None)


def _included(table: Table, rows: Rows) -> list[bool] | None:
    found = [each for each in table.with_role(Role.INCLUDE, Role.EXCLUDE) if table.sample(each)]
    if not found:
        return None
    if len(found) > 1:
        raise InputError(f"Several columns say who is included ({listed(found)}); keep one.")
    [header] = found
    cells = [text.casefold() for text in table.cells(header)]
    excludes = header.role is Role.EXCLUDE
    yes = _YES | ({"exclude", "excluded"} if excludes else {"include", "included"})
    no = _NO | ({"include", "included"} if excludes else {"exclude", "excluded"})
    # An empty cell means no only where the other rows are ticked.
    ticks = excludes or all(text in ("x", "✓") or is_missing(text) for text in cells)
    for row in rows.tolist():
        if cells[row] not in yes | no and not (ticks and is_missing(cells[row])):
            raise InputError(
                f"{table.place(header, row)} holds {quoted(table.cells(header)[row])} "
                "where yes or no, true or false, or 1 or 0 is expected."
            )
    return [(cells[row] in yes) != excludes for row in rows.tolist()]


def _degrees_of_freedom(table: Table, values: Header, rows: Rows) -> Floats | None:
    found = [each for each in table.with_role(Role.DEGREES_OF_FREEDOM) if each != values]
    if not found:
        return None
    if len(found) > 1:
        raise InputError(f"Several columns hold degrees of freedom ({listed(found)}); keep one.")
    cells = ["" if _INFINITE.fullmatch(text) else text for text in table.cells(found[0])]
    return comparison.degrees(table.numbers(found[0], cells), rows)
