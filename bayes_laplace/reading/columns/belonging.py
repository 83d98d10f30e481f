"""Which results a column of qualifiers, limits or units describes, where a table has several."""

from collections.abc import Sequence
from enum import Enum, auto

from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.roles import Role, head_words, subject_words
from bayes_laplace.reading.table.headed_rows import Table

_SHORTEST_ABBREVIATION = 3  # letters: ChlCen describes Chloroform


class Belonging(Enum):
    OWN = auto()
    DOUBTFUL = auto()
    FOREIGN = auto()


def results_of(table: Table, *also: Header) -> list[Header]:
    """The columns of measured numbers, from left to right."""
    measured = {header.position for header in table.numeric}
    return [
        header
        for header in table.headers
        if header in also
        or (header.position in measured and header.role in (Role.VALUE, Role.RESULT))
    ]


def belonging(table: Table, column: Header, values: Header) -> Belonging:
    """Whether `column` describes `values`: by its name or, failing that, by its place."""
    results = [each for each in results_of(table, values) if each != column]
    empty = [each for each in table.headers if each.role is Role.GROUP and not table.sample(each)]
    subject = subject_words(column.name)
    if subject and any(
        head_words(each.name).split() == subject for each in empty if each != values
    ):
        return Belonging.FOREIGN
    named = named_by(column, results)
    owners = named or _by_place(table, column, results)
    if owners == [values]:
        return Belonging.OWN
    # A column that names nobody and is the only one of its kind may describe any of them.
    could_be_any = not named and len(_unnamed(table, column, results)) == 1
    if values in owners or (could_be_any and not _called_the_values(results)):
        return Belonging.DOUBTFUL
    return Belonging.FOREIGN


def named_by(column: Header, results: Sequence[Header]) -> list[Header]:
    """The columns whose names best match the head: Pb for PbCen, and p00618 for r00618."""
    subject = subject_words(column.name if column.text else "")
    if not subject:
        return []

    def match(result: Header) -> tuple[int, int]:
        """The words that they share, and then the fewest that they do not."""
        words = head_words(result.name).split()
        shared = sum(any(_abbreviates(part, word) for word in words) for part in subject)
        return shared, shared - len(words)

    matches = {result: match(result) for result in results}
    best = max(matches.values(), default=(0, 0))
    return [result for result in results if best[0] and matches[result] == best]


def neighbours(column: Header, results: Sequence[Header]) -> tuple[Header | None, Header | None]:
    """The nearest results to the left and to the right."""
    left = [each for each in results if each.position < column.position]
    right = [each for each in results if each.position > column.position]
    return (left[-1] if left else None), (right[0] if right else None)


def _abbreviates(part: str, word: str) -> bool:
    long_enough = len(part) >= _SHORTEST_ABBREVIATION and not part.isdigit()
    return part == word or (long_enough and word.startswith(part))


def _unnamed(table: Table, column: Header, results: Sequence[Header]) -> list[Header]:
    alike = [each for each in table.headers if each.role is column.role and each not in results]
    return [each for each in alike if not named_by(each, results)]


def _called_the_values(results: Sequence[Header]) -> list[Header]:
    named = [each for each in results if each.role is Role.VALUE and len(each.name) > 1]
    return named if len(named) == 1 else []


def _by_place(table: Table, column: Header, results: Sequence[Header]) -> list[Header]:
    if named := _called_the_values(results):
        return named
    sides = [neighbours(each, results) for each in _unnamed(table, column, results)]
    own = neighbours(column, results)
    # Columns of one kind all follow their results, or all lead them.
    consistent = [own[side] for side in (0, 1) if all(pair[side] for pair in sides)]
    return [each for each in consistent or own if each]
