"""Tell rows of data from the titles, settings and summaries around them."""

import re
from collections.abc import Sequence
from itertools import groupby

from bayes_laplace.reading.grid.grid import Row, filled
from bayes_laplace.reading.parsing.headers import is_known_name
from bayes_laplace.reading.parsing.numerals import is_missing, is_number, is_reading, is_word

HEAD_ROWS = 1500  # the data must begin within these
HEAD_CELLS = 60  # enough of a row to tell its kind

_SETTING = re.compile(r"^[^\W\d][^:=]*(?:=|(?<![0-9]):|:(?![0-9]))|(?:^| )[:=](?: |$)")
_STATISTIC = (
    r"(?:(?:arithmetic|weighted|overall|grand|sample|group) )?"
    r"(?:mean|average|avg|median|st(?:an)?d(?:ard)?\.?[ _]?(?:dev|deviation|err|error)|stdev\.[sp]"
    r"|variance|subtotal|mittelwert|mittel|standardabweichung|stabw|moyenne|[ée]cart[- ]type"
    r"|promedio|media|mediana|médiane|średnia|среднее|平均值?)(?: value| of .*)?"
)
_FOOT_STATISTIC = (
    r"s\.?d|std|%? ?rsd|sem|mad|cv|min|max|minimum|maximum|range|count|sum|summe|total|grand total"
    r"|anzahl|(?:(?:standard|expanded|combined|std\.?) )?uncertainty.*|number of .*|kcrv|x̄"
    r"|(?:9[059] ?% ?)?(?:ci|confidence .*)|9[059] ?% .*|skewness|kurtosis|iqr|.* quartile|spread"
    r"|(?:reference|consensus|assigned) value"
)
_TAIL = r"\.? ?(?:\(.*\)|\[.*\]|%)? ?[:=]?"
STATISTIC = re.compile(rf"(?:{_STATISTIC}){_TAIL}", re.IGNORECASE)
FOOT_STATISTIC = re.compile(rf"(?:{_STATISTIC}|{_FOOT_STATISTIC}){_TAIL}", re.IGNORECASE)
# These also name elements, countries and samples, so they count only beside the others.
SHORT_STATISTIC = re.compile(rf"(?:[nsukσ]|se|u_?c|var|u ?95){_TAIL}", re.IGNORECASE)


def holds_reading(row: Row) -> bool:
    return any(map(is_reading, filled(row)[:HEAD_CELLS]))


def is_setting(row: Row) -> bool:
    """Whether a row reads like 'Range: 10' or 'gain = 2'."""
    if not any(row):
        return False
    before_numbers: list[str] = []
    for text in filled(row)[:HEAD_CELLS]:
        if before_numbers and is_number(text):
            break
        before_numbers.append(text)
    return _SETTING.search(" ".join(before_numbers)[:200]) is not None


def is_named_number(row: Row) -> bool:
    """Whether a row is a name and one number, as both settings and results may be."""
    cells = filled(row)[:HEAD_CELLS]
    return is_word(cells[0]) and sum(map(is_number, cells)) <= 1


def reads_like_header(row: Row) -> bool:
    return any(map(is_known_name, filled(row)[:HEAD_CELLS]))


def main_block(rows: Sequence[Row], is_data: Sequence[bool]) -> tuple[list[int], float]:
    """The run of rows most like the file's data, and a score of how much so."""
    best: tuple[list[int], float] = ([], 0.0)
    telling = (at for at, row in enumerate(rows) if not all(map(is_missing, row)))
    for holds_data, run in groupby(telling, key=lambda at: is_data[at]):
        if holds_data:
            block = list(run)
            plain = [at for at in block if not _is_aside(rows[at])]
            score = _score(rows, plain) if plain else 1e-6 * len(block)
            if score >= best[1]:
                best = (plain or block, score)
    return best


def _is_aside(row: Row) -> bool:
    return is_setting(row) or FOOT_STATISTIC.fullmatch(filled(row)[0]) is not None


def _score(rows: Sequence[Row], block: list[int]) -> float:
    first = block[0]
    if len(block) == 1:
        return 1e-4 * sum(map(is_reading, filled(rows[first])[:HEAD_CELLS]))
    above = rows[first - 1] if first else ()
    headed = reads_like_header(above) and all(map(is_word, filled(above)))
    if not headed and all(is_named_number(rows[at]) for at in block):
        return 1e-3 * len(block)  # an instrument's settings can outnumber its readings
    return len(block)
