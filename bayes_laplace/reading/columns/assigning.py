"""Give every column its role. A head suggests one, and the cells must bear it out."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from bayes_laplace.reading.columns import counting
from bayes_laplace.reading.columns.belonging import named_by, results_of
from bayes_laplace.reading.parsing.censoring import split_code
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numerals import is_date_or_time, is_missing, is_number
from bayes_laplace.reading.parsing.qualifiers import are_answers, read_qualifier, yes_or_no
from bayes_laplace.reading.parsing.roles import (
    Role,
    head_words,
    hints,
    is_scatter,
    role_in_comparison,
    side_of_yes,
    subject_words,
)
from bayes_laplace.reading.parsing.units import (
    is_surely_unit,
    is_unit,
    looks_like_unit,
)
from bayes_laplace.reading.table.headed_rows import Table

# The head alone gives these. Whether U is an uncertainty or a voltage is settled by what is asked.
_BY_NAME_ALONE = (
    Role.UNCERTAINTY,
    Role.COVERAGE_FACTOR,
    Role.DEGREES_OF_FREEDOM,
    Role.COUNT,
    Role.INCLUDE,
    Role.EXCLUDE,
)
_MOST_CODES = 10  # more distinct numbers than this are measured, and no codes
# Remarks that set a row apart: as a limit, as no routine sample, or as not to be used.
_SETS_APART = re.compile(
    r"(?i)<|\b(non-?)?detect|\b(lo[dq]|m?dl|bdl|blank|spike|withdrawn|rejected|invalid|void"
    r"|outlier|suspect|contaminated|excluded?)\b"
)
_DESCRIBING = (Role.QUALIFIER, Role.DETECTION_LIMIT, Role.UNIT)


@dataclass
class _Column:
    """What the rules below ask of a column."""

    table: Table
    header: Header
    numeric: bool
    follows_numbers: bool

    @cached_property
    def hints(self) -> set[Role]:
        return hints(self.header.text)

    @cached_property
    def sample(self) -> list[str]:
        return self.table.sample(self.header)

    @cached_property
    def codes(self) -> Counter[str]:
        """How often each cell stands in the whole column, gaps apart."""
        counts = Counter(self.table.cells(self.header))
        return Counter({text: count for text, count in counts.items() if not is_missing(text)})

    @property
    def has_gaps(self) -> bool:
        return self.codes.total() < len(self.table.rows)

    @property
    def is_coded(self) -> bool:
        """Whether it holds text, or a few whole numbers that repeat."""
        if not self.numeric:
            return True
        if self.header.unit or len(set(self.sample)) > _MOST_CODES:
            return False
        repeats = len(self.codes) <= _MOST_CODES and len(self.codes) < len(self.table.rows)
        return repeats and counting.is_whole(self.table, self.header)

    @property
    def answers(self) -> bool:
        return are_answers(set(self.sample)) and are_answers(set(self.codes))


def with_roles(table: Table, *, comparison: bool = False) -> Table:
    """The table with a role in every header. A comparison also knows counts and variances."""
    if comparison:
        table = _with_comparison_names(table)
    numeric = {header.position for header in table.numeric}
    names = Counter(header.name for header in table.headers)
    headers = []
    for header in table.headers:
        column = _Column(
            table,
            header,
            numeric=header.position in numeric,
            follows_numbers=header.position - 1 in numeric,
        )
        repeated = names[header.name] > 1
        role = _role(column)
        headers.append(replace(header, role=role, named_role=header.role, is_repeated=repeated))
    table = replace(table, headers=headers)
    return replace(table, headers=[_beside_the_others(table, header) for header in headers])


def _beside_the_others(table: Table, header: Header) -> Header:
    """The roles that only the other columns can show."""
    if header.role is Role.GROUP and header.text:
        # An analyte with no non-detects has an empty column, like its neighbours' full ones.
        twins = [each for each in table.with_role(*_DESCRIBING) if each.text == header.text]
        return replace(header, role=twins[0].role) if twins else header
    if header.role is Role.QUALIFIER and Role.QUALIFIER not in hints(header.text):
        # 'Pb detected' qualifies Pb, and 'leak detected' nothing.
        asks = side_of_yes(header.text) is not None and subject_words(header.name)
        if asks and not named_by(header, results_of(table)):
            return replace(header, role=Role.YES_NO)
    return header


def _role(column: _Column) -> Role:
    named = column.header.role
    if named in _BY_NAME_ALONE:
        return named
    is_the_values = named is Role.VALUE and (column.numeric or len(column.header.name) > 1)
    if not is_the_values and len(column.table.headers) > 1:
        if _is_qualifier(column):
            return Role.QUALIFIER
        if _is_unit(column):
            return Role.UNIT
    if place := _place_of_rows(column):
        return place
    if named is Role.VALUE:
        return named
    if _is_detection_limit(column):
        return Role.DETECTION_LIMIT
    if len(column.table.headers) > 1 and (kind := _kind_of_rows(column)):
        return kind
    return Role.RESULT if column.numeric else Role.GROUP


def _is_qualifier(column: _Column) -> bool:
    if not column.sample:
        return Role.QUALIFIER in column.hints and Role.DETECTION_LIMIT not in column.hints
    says_yes_or_no = side_of_yes(column.header.text) is not None
    if column.answers:
        return says_yes_or_no
    is_a_flow = column.numeric and column.header.name == "Q"
    if Role.QUALIFIER in column.hints and column.is_coded and not is_a_flow:
        # The Water Quality Portal also describes its limits in words, under such a head.
        return Role.DETECTION_LIMIT not in column.hints
    if says_yes_or_no and not column.numeric:
        return any(
            yes_or_no(code) is not None or read_qualifier(code).side for code in column.codes
        )
    if column.numeric or any(map(is_number, column.sample)):
        return False
    known = {code: read_qualifier(code) for code in column.codes}
    known = {code: found for code, found in known.items() if found.meaning}
    limits = [code for code, found in known.items() if found.side]
    if any(not re.fullmatch(r"[A-Za-z]{1,3}", code) or code.upper() == "BDL" for code in limits):
        return True
    # U is also uranium and ND North Dakota, which stand in full columns among other labels.
    names_things = column.header.role is Role.LABEL or Role.MEASURAND in column.hints
    if not known or (names_things and column.header.name.casefold() != "code"):
        return False
    if column.has_gaps:
        return bool(limits) or len(known) == len(column.codes)
    if not limits:
        return False
    mostly_known = 2 * sum(column.codes[code] for code in known) > column.codes.total()
    is_flag = Role.STATUS in column.hints and column.header.name.casefold() != "state"
    initials = all(len(code) == 1 and code.isalpha() for code in column.codes)  # up and down
    return is_flag or (mostly_known and len(column.codes) > 1 and not initials)


def _is_unit(column: _Column) -> bool:
    if column.numeric or not column.sample or Role.MEASURAND in column.hints:
        return False
    if Role.UNIT in column.hints:  # 'Unit' may also number the items under test
        if not subject_words(column.header.name):
            return any(map(looks_like_unit, column.codes))
        return any(map(is_surely_unit, column.codes)) or all(map(is_unit, column.codes))
    if not column.header.text and column.follows_numbers:
        # Unnamed letters such as A, C, F are labels more often than units.
        distinct = set(column.sample)
        if all(map(is_unit, distinct)):
            return len(distinct) == 1 or any(len(text) > 1 for text in distinct)
    is_a_setting = "range" in head_words(column.header.text)  # a meter's, as mV or V
    if (
        column.header.role is Role.LABEL
        or is_a_setting
        or not any(map(is_surely_unit, column.sample))
    ):
        return False
    units = [code for code in column.codes if looks_like_unit(code)]
    if len(units) == len(column.codes):
        return True
    unmistakable = [code for code in units if "/" in code and is_surely_unit(code)]
    return 2 * sum(column.codes[code] for code in unmistakable) > column.codes.total()


def _place_of_rows(column: _Column) -> Role | None:
    """A label, a time or an index."""
    table = column.table
    header = column.header
    if header.role is Role.LABEL:
        return Role.LABEL
    if header.role is Role.TIME:
        return Role.TIME if counting.is_clock(table, header) else None
    if header.role is Role.INDEX and not header.unit:
        return Role.INDEX if counting.is_named_index(table, header) else None
    if not column.numeric and column.sample and is_date_or_time(column.sample[0]):
        return Role.TIME
    return Role.INDEX if counting.is_leading_count(table, header) else None


def _is_detection_limit(column: _Column) -> bool:
    if not column.sample:
        return Role.DETECTION_LIMIT in column.hints and Role.UNIT not in column.hints
    if not all(is_number(text) or split_code(text) for text in column.sample):
        return False
    if column.answers and len(column.codes) > 1:
        return False
    # A limit of specification holds for every row, so it has no gaps.
    some_limit = "limit" in head_words(column.header.text).split() and column.has_gaps
    return Role.DETECTION_LIMIT in column.hints or some_limit


def _kind_of_rows(column: _Column) -> Role | None:
    """What a column of text or codes says of each row."""
    if not column.sample or column.header.unit:
        return None
    if column.answers and (len(column.codes) > 1 or column.has_gaps):
        return Role.YES_NO
    if not column.is_coded:
        return None
    if Role.STATUS in column.hints:
        return Role.STATUS
    if not column.numeric and any(map(_SETS_APART.search, column.codes)):
        return Role.STATUS
    for role in (Role.MEASURAND, Role.REPETITION):
        if role in column.hints:
            return role
    return None


def _with_comparison_names(table: Table) -> Table:
    counts = [
        header
        for header in table.numeric
        if role_in_comparison(header.name) is Role.COUNT and not header.unit
    ]
    whole = all(counting.is_whole(table, header) for header in counts)

    def recast(header: Header) -> Header:
        role = role_in_comparison(header.name) if header in table.numeric else None
        if role is Role.COUNT and (header.unit or counting.numbers_the_rows(table, header)):
            return header
        # s alone is a standard deviation only beside its n, and an n with fractions leaves
        # open what any scatter is the scatter of.
        if (header.name == "s" and not counts) or (is_scatter(header.name) and not whole):
            return header
        return replace(header, role=role or header.role)

    return replace(table, headers=list(map(recast, table.headers)))
