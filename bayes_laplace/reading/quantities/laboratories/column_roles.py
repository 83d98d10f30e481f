"""Which column of a comparison's table holds what."""

from dataclasses import dataclass, replace
from itertools import pairwise

from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.headers import Header, listed, matching, parse_header
from bayes_laplace.reading.parsing.numerals import is_date_or_time
from bayes_laplace.reading.parsing.roles import Role, is_scatter, role_in_comparison
from bayes_laplace.reading.quantities import uncertainties
from bayes_laplace.reading.quantities.choosing import describes, find_column, is_index
from bayes_laplace.reading.quantities.laboratories.brackets import kind_in_cells
from bayes_laplace.reading.quantities.laboratories.value_column import is_whole, value_column
from bayes_laplace.reading.table.headed_rows import Table


@dataclass(frozen=True)
class ComparisonColumns:
    value: Header
    uncertainty: Header | None  # as the user named it
    label: Header | None
    group: Header | None


def with_comparison_roles(table: Table) -> Table:
    def recast(header: Header) -> Header:
        role = role_in_comparison(header.name) if header in table.numeric else None
        if role is Role.COUNT and (header.unit or _numbers_the_rows(table, header)):
            return header
        # s alone is a standard deviation only beside its n, and an n with fractions leaves
        # open what any scatter is the scatter of.
        if (header.name == "s" and not counts) or (is_scatter(header.name) and not whole):
            return header
        return replace(header, role=role or header.role)

    counts = [
        each
        for each in table.numeric
        if role_in_comparison(each.name) is Role.COUNT and not each.unit
    ]
    whole = all(is_whole(table, each) for each in counts)
    return replace(table, headers=list(map(recast, table.headers)))


def _numbers_the_rows(table: Table, header: Header) -> bool:
    """Whether n runs 1, 2, 3, or rises from row to row in the first column."""
    cells = table.sample(header)
    if not all(text.isdecimal() and len(text) < 20 for text in cells):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(cells)}
    rising = header == table.headers[0] and min(steps, default=0) > 0
    return rising or (steps == {1} and int(cells[0]) <= 1)


def choose_columns(
    table: Table, column: str | None, uncertainty: str | None, label: str | None, by: str | None
) -> ComparisonColumns:
    asked = {"--column": column, "--uncertainty": uncertainty, "--label": label, "--by": by}
    found = [
        None if name is None else find_column(table, name, option) for option, name in asked.items()
    ]
    for header in filter(None, found):
        if found.count(header) > 1:
            raise InputError(f"Two options name {header.mention}.")
    value, stated, labels, group = found
    value = value or value_column(table, found)
    labels = labels or _label_column(table, [value, stated, group])
    return ComparisonColumns(value, stated, labels, group)


def only_column(table: Table, role: Role, values: Header, what: str) -> Header | None:
    found = [each for each in table.with_role(role) if each != values]
    if len(found) > 1:
        raise InputError(f"Several columns hold {what} ({listed(found)}); keep one.")
    return next(iter(found), None)


def uncertainty_column(table: Table, values: Header) -> Header | None:
    found = [
        each
        for each in table.with_role(Role.UNCERTAINTY)
        if each != values and table.sample(each) and describes(table, each) in (None, values)
    ]
    own = [each for each in found if describes(table, each) == values]
    return uncertainties.preferred(own or found, "choose one with --uncertainty")


def without_others_k(table: Table, values: Header, used: Header | None, concise: bool) -> Table:
    """The table without a column k that serves other uncertainties than those `used`.

    With none used, the uncertainties are those in the values' cells.
    """
    others = [each for each in table.with_role(Role.UNCERTAINTY) if each not in (values, used)]
    kind = used.name if used else kind_in_cells(values)
    says_so = parse_header(kind)
    if uncertainties.is_expanded(used or says_so) or not (kind or concise):
        return table
    if not is_scatter(kind):
        others = list(filter(uncertainties.is_expanded, others))
    own = matching(table.headers, f"k({kind})") if kind else []
    foreign = [each for each in table.with_role(Role.COVERAGE_FACTOR) if others and each not in own]
    return replace(table, headers=[each for each in table.headers if each not in foreign])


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
    numbered = [e for e in free if e.role in (None, Role.INDEX) and is_index(table, e)]
    return next(iter(named + text + numbered), None)
