"""What a column of qualifiers says of each row, by its head, its codes and --qualifier."""

import re
from collections.abc import Mapping, Sequence

from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numerals import is_missing, is_number
from bayes_laplace.reading.parsing.qualifiers import (
    Meaning,
    Qualifier,
    are_answers,
    read_qualifier,
    yes_or_no,
)
from bayes_laplace.reading.parsing.quoting import named
from bayes_laplace.reading.parsing.roles import side_of_yes
from bayes_laplace.reading.quantities.choosing import find_column_and_code, plain_code
from bayes_laplace.reading.table.headed_rows import Table

Meanings = Mapping[str, Meaning]  # what the user says that codes mean, by `plain_code`

_MEANINGS = {
    "below": Meaning.BELOW,
    "<": Meaning.BELOW,
    "above": Meaning.ABOVE,
    ">": Meaning.ABOVE,
    "reading": Meaning.READING,
    "omit": Meaning.OMITTED,
}
_CODE_AND_MEANING = re.compile(rf"(.*)=({'|'.join(_MEANINGS)})")


def declared_qualifiers(table: Table, given: Sequence[str]) -> dict[Header, Meanings]:
    """The columns of --qualifier COLUMN[:CODE[=MEANING]]. A code alone means 'below'."""
    declared: dict[Header, dict[str, Meaning]] = {}
    for text in given:
        column, code = find_column_and_code(table, text, "--qualifier")
        meanings = declared.setdefault(column, {})
        if code is None:
            continue
        if spelled := _CODE_AND_MEANING.fullmatch(code):
            meanings[plain_code(spelled[1])] = _MEANINGS[spelled[2]]
        elif re.search(r".=\w", code):
            raise InputError(f"In --qualifier {text}, a code can be below, above, reading or omit.")
        else:
            meanings[plain_code(code)] = Meaning.ABOVE if _is_above(code) else Meaning.BELOW
    for column, meanings in declared.items():
        found = _meanings_of_cells(table, column, meanings).values()
        known = any(each.meaning for each in found)
        if not (meanings or known) and any(each.unknown for each in found):
            codes = [code for code in dict.fromkeys(table.cells(column)) if code]
            raise InputError(
                f"No code of {column.mention} ({named(codes)}) is known; say which one marks a "
                f"reading below its limit, as --qualifier {column.option}:CODE."
            )
    return dict(declared)


def qualifiers_of_rows(table: Table, column: Header, declared: Meanings) -> list[Qualifier]:
    meanings = _meanings_of_cells(table, column, declared)
    return [meanings[text] for text in table.cells(column)]


def _is_above(code: str) -> bool:
    return read_qualifier(code).meaning is Meaning.ABOVE


def _meanings_of_cells(table: Table, column: Header, declared: Meanings) -> dict[str, Qualifier]:
    cells = set(table.cells(column))
    codes = {text for text in cells if not is_missing(text)}
    found = {text: read_qualifier(text) if text in codes else Qualifier() for text in cells}
    side = side_of_yes(column.text)
    answers = {text for text in codes if yes_or_no(text) is not None}
    # 0 and 1 are no answers beside −1 or 2.
    if side is not None and are_answers(answers) and not any(map(is_number, codes - answers)):
        found |= _of_answers(answers | (cells - codes), side)
    if are_answers(codes) and any(plain_code(text) in declared for text in codes):
        found |= {text: Qualifier(unknown=(text,)) for text in codes}  # the user overrules the head
    said = {text for text in cells if plain_code(text) in declared}
    found |= {text: Qualifier(declared[plain_code(text)]) for text in said}
    # Of two codes that fill a column, the one that does not mark a limit marks a reading.
    rest = [text for text, each in found.items() if not each.side]
    if any(found[text].side for text in said) and len(rest) == 1 and found[rest[0]].unknown:
        found[rest[0]] = Qualifier(Meaning.READING)
    return found


def _of_answers(cells: set[str], side_of_a_yes: int) -> dict[str, Qualifier]:
    """Under 'censored' a yes marks a limit, and under 'detected' a no does."""
    marks_a_limit = side_of_a_yes != 0
    limit = Qualifier(Meaning.BELOW, side_is_assumed=side_of_a_yes < 0)
    if side_of_a_yes > 0:
        limit = Qualifier(Meaning.ABOVE)
    answers = {text: yes_or_no(text) for text in cells}
    # An empty cell is a reading only where readings are not marked as such.
    readings_are_marked = (not marks_a_limit) in answers.values()
    gap = Qualifier(unknown=("",)) if readings_are_marked else Qualifier()
    meanings = {None: gap, marks_a_limit: limit, not marks_a_limit: Qualifier(Meaning.READING)}
    return {text: meanings[answer] for text, answer in answers.items()}
