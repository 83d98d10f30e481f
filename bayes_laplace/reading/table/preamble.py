"""Tell the numbers in a preamble from data that text has cut off from the rest of their table."""

from itertools import pairwise

from bayes_laplace.errors import InputError
from bayes_laplace.reading.grid import asides
from bayes_laplace.reading.grid.grid import SPACES, Grid, Row, filled
from bayes_laplace.reading.grid.shapes import Kind
from bayes_laplace.reading.parsing.numerals import is_number, is_word
from bayes_laplace.reading.table.head import Head
from bayes_laplace.reading.table.membership import Membership, names_values
from bayes_laplace.reading.table.pattern import SAMPLE_ROWS, pattern_of


def data_cut_off(table: Membership, start: int, head: Head | None) -> int | None:
    """The nearest row of data above the text that seemed to open the table, if there is one.

    A faulty row among the data is left for its column to report. A second head is refused.
    """
    grid = table.grid
    top = head.top if head else start
    repeated = head is not None and head.names in grid.rows[:top]
    opens = grid.is_ruled(start) or (head is not None and _is_sure_head(table, start, head))
    earlier = [at for at in range(top) if table.has_shape(at, exactly=opens and not repeated)]
    if earlier and table.is_prose(start - 1) and not _is_headed(table, earlier[0]):
        earlier = [at for at in earlier if _could_be_data(table, grid.rows[at])]
    if not earlier or (not repeated and _are_preamble(table, earlier, below_them_opens=opens)):
        return None
    last = earlier[-1]
    like_setting = asides.is_named_number(grid.rows[last]) and not (
        table.pattern.has_like_number(grid.rows[last])
        or table.pattern.has_like_label(grid.rows[last])
    )
    if head and top > last and (opens or repeated or like_setting or start - last > 2):
        raise InputError(
            f"{grid.shown(top)} is text between rows of numbers; give --skip "
            f"{grid.lines[top] - 1} if the table starts there, or else mend or remove it."
        )
    return last


def _could_be_data(table: Membership, row: Row) -> bool:
    """Whether a row has a reading, and a label like the table's or else a length that fits."""
    pattern = table.pattern
    model = table.grid.rows[table.model]
    labelled = pattern.has_like_label(model[:1])
    fits = len(row) == len(model) if labelled else len(row) > max(pattern.numeric)
    return asides.holds_reading(row) and (fits or pattern.has_like_label(row))


def _is_headed(table: Membership, at: int) -> bool:
    """Whether the row above could name each of the table's columns."""
    above = table.grid.rows[at - 1] if at else ()
    if any(map(is_number, above)) or asides.is_signature(above):
        return False
    return table.pattern.is_named_by(above) and len(filled(above)) >= table.pattern.width


def _is_sure_head(table: Membership, start: int, head: Head) -> bool:
    """Whether these lines cannot be a row of data with text in place of its readings."""
    over_numbers = {head.names[at] for at in table.pattern.numeric if at < len(head.names)}
    grid = table.grid
    labelled = table.pattern.has_like_label(grid.rows[table.model])
    names_all = len(set(filter(is_word, head.names))) == len(grid.rows[table.model]) > 2
    double_spaced = start + 1 < len(grid.rows) and grid.follows_gap(start + 1)
    return (
        (any(map(grid.follows_gap, range(head.top, start))) and not double_spaced)
        or asides.reads_like_header(head.names)
        or (names_all and labelled and not table.pattern.has_like_label(head.names))
        or start - head.top > len(head.lines)  # it has units or formats
        or (len(over_numbers - {""}) > 1 and Kind.WORD in table.pattern.kinds(head.names))
    )


def _are_preamble(table: Membership, at: list[int], *, below_them_opens: bool) -> bool:
    """Whether rows of the table's shape above it, such as 'Gain,2', are not its first results."""
    grid = table.grid
    pattern = table.pattern
    rows = [grid.rows[each] for each in at]
    above = grid.rows[at[0] - 1] if at[0] else ()
    headed = _is_headed(table, at[0])
    known = asides.reads_like_header(above) and names_values(above, pattern)
    prose = grid.delimiter == SPACES or pattern.width == 1  # any line may pass for a header
    if known or (headed and pattern.width > 2 and not prose):
        return False
    other_length = all(len(row) != len(grid.rows[table.model]) for row in rows)
    if other_length and not (headed or any(map(pattern.has_like_number, rows))):
        return not any(map(pattern.has_like_label, rows))
    if not all(map(asides.is_named_number, rows)):
        scattered = all(later - earlier > 1 for earlier, later in pairwise(at))
        unlike = not any(map(pattern.has_like_numbers, rows))
        among_words = any(map(asides.is_sentence, grid.rows[: table.model]))
        if prose:
            return below_them_opens and scattered and unlike and among_words
        return below_them_opens and scattered and unlike and not headed
    alike = all(map(pattern.has_like_number, rows))
    if below_them_opens:
        return not (alike and headed)
    labelled = pattern.has_like_label(grid.rows[table.model][:1])
    other_labels = labelled and not any(map(pattern.has_like_label, rows))
    return (prose or other_labels) and not alike and not headed


def check_first_rows(table: Membership, start: int, *, headed: bool) -> None:
    """Rows such as 'Gain,2' that stand apart from the rest, and are unlike it, may be settings."""
    grid = table.grid
    end = min(len(grid.rows), start + SAMPLE_ROWS)
    apart = (at for at in range(start + 1, end) if _stands_apart(grid, at, start, headed=headed))
    split = next(apart, end)
    below = [at for at in range(split, end) if table.has_shape(at, exactly=True)]
    below = [at for at in below if not asides.is_aside(grid.rows[at])]
    opening = grid.rows[start:split]
    if len(below) < 2 or not all(map(asides.is_named_number, opening)):
        return
    if all(map(grid.follows_gap, below)):  # every row stands apart
        return
    rest = pattern_of([grid.rows[at] for at in below], spaced=grid.delimiter == SPACES)
    # Above dates or numbered labels, or above a sentence and longer rows, size is no proof.
    model = grid.rows[below[0]]
    numbered = rest.has_like_label(model[:1]) and _has_digit(model[0])
    after_sentence = asides.is_sentence(grid.rows[split])

    def is_like_rest(row: Row) -> bool:
        doubted = (numbered and not _has_digit(row[0])) or (
            after_sentence and len(row) < len(model)
        )
        return rest.has_like_label(row) or (rest.has_like_number(row) and not doubted)

    if not all(map(is_like_rest, opening)):
        raise InputError(
            f"{grid.shown(start)} stands apart from the rows below and is unlike them; give "
            f"--skip {grid.lines[split - 1]} if it is a setting, or "
            f"{'--header' if headed else '--no-header'} if it is data."
        )


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _stands_apart(grid: Grid, at: int, start: int, *, headed: bool) -> bool:
    """Whether a row is a sentence; or, with no header, follows a gap or outgrows the first."""
    cells = filled(grid.rows[at])
    if len(cells) == 1 and " " in cells[0]:
        return True
    return not headed and (grid.follows_gap(at) or len(grid.rows[at]) > len(grid.rows[start]))
