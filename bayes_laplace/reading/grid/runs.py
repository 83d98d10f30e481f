"""Find the run of rows that agree with each other and are most like a file's data."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from bayes_laplace.reading.grid import asides
from bayes_laplace.reading.grid.grid import Row, filled
from bayes_laplace.reading.grid.shapes import READINGS, SURE, Kind, Shape, agree, shape_of
from bayes_laplace.reading.parsing.numerals import is_figure, parse_either

# What a row counts for, beside 1 for a row of a table. The steps are wide, because an
# instrument's settings can far outnumber its readings.
_NAMED_RESULT = 0.5  # 'A 10.21', among others of its size
_NAMED_NUMBER = 1e-3  # 'Gain 2', with no known header above
_LONE_READING = 1e-4  # for each reading of a row that agrees with neither neighbour
_ASIDE = 1e-6  # 'Gain: 2', 'Mean 10.2'

_SIZE_FACTOR = 10  # results lie within this factor of their median
_MOST = 2 / 3  # of them do; the others may be limits or outliers


class Run(NamedTuple):
    rows: list[int]  # of those that hold readings
    score: float


def main_run(rows: Sequence[Row], *, spaced: bool, eligible: Sequence[bool] | None = None) -> Run:
    """The run with the highest score, or the last of several; an empty one if there is none.

    Rows that are `spaced` cannot show a gap, so they agree only if they are equally long.
    Only `eligible` rows may count as holding readings.
    """
    shapes = [shape_of(row) for row in rows]
    best = Run([], 0.0)
    for members in _runs(rows, shapes, spaced, eligible or [True] * len(rows)):
        run = _scored(rows, shapes, members, spaced)
        if spaced and not _is_under_names(rows, run.rows):  # prose holds numbers among many words
            kinds = list(shapes[run.rows[0]].values())
            run = Run(run.rows, run.score / max(1, kinds.count(Kind.WORD) - 1))
        if run.score >= best.score:
            best = run
    return best


def _is_under_names(rows: Sequence[Row], run: list[int]) -> bool:
    """Whether three rows or more stand below a line that has text over each of their cells."""
    above = rows[run[0] - 1] if run[0] else ()
    return len(run) > 2 and len(above) == len(rows[run[0]]) and not any(map(is_figure, above))


def _runs(
    rows: Sequence[Row], shapes: list[Shape], spaced: bool, eligible: Sequence[bool]
) -> Iterator[list[int]]:
    run: list[int] = []
    for at, shape in enumerate(shapes):
        if not shape:
            continue
        holds_reading = eligible[at] and any(kind in SURE for kind in shape.values())
        if run:
            uneven = len(rows[at]) != len(rows[run[-1]]) and (spaced or not holds_reading)
            if uneven or not eligible[at] or not agree(shape, shapes[run[-1]]):
                yield run
                run = []
        if holds_reading:
            run.append(at)
        elif eligible[at] and Kind.GARBLED in shape.values():
            yield [at]
    if run:
        yield run


def _scored(rows: Sequence[Row], shapes: list[Shape], members: list[int], spaced: bool) -> Run:
    plain = [at for at in members if not asides.is_aside(rows[at])]
    if not plain:
        return Run(members, _ASIDE * len(members))
    kinds = [kind for at in plain for kind in shapes[at].values()]
    if not any(kind in SURE for kind in kinds):
        return Run(plain, _ASIDE / 2)
    if len(plain) == 1:
        return Run(plain, _LONE_READING * sum(kind in READINGS for kind in kinds))
    above = rows[plain[0] - 1] if plain[0] else ()
    names_all = not spaced and len(filled(above)) == len(rows[plain[0]]) > 2
    headed = names_all or asides.reads_like_header(above)
    headed &= not any(map(is_figure, above))
    headed |= asides.is_row_of_formats(above)
    if not headed and all(asides.is_named_number(rows[at]) for at in plain):
        alike = _are_of_one_size([rows[at] for at in plain])
        return Run(plain, (_NAMED_RESULT if alike else _NAMED_NUMBER) * len(plain))
    return Run(plain, len(plain))


def _are_of_one_size(rows: list[Row]) -> bool:
    """Whether most numbers differ as little as results of several digits do."""
    found = {each.value for row in rows for text in row if (each := parse_either(text))}
    sizes = [abs(float(number)) for number in found if len(number) > 3]
    middle = median(sizes) if sizes else 0.0
    alike = sum(middle / _SIZE_FACTOR < size < middle * _SIZE_FACTOR for size in sizes)
    return alike > 2 and alike > _MOST * len(found)
