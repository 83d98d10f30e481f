"""Recognise the settings, formats and summaries that stand around a table's data."""

import re

from bayes_laplace.reading.grid.grid import Row, filled
from bayes_laplace.reading.grid.shapes import HEAD_CELLS
from bayes_laplace.reading.parsing.headers import is_known_name
from bayes_laplace.reading.parsing.numerals import is_number, is_reading, is_word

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
_SIGNATURE = re.compile(r"(?i:operator|analyst|user)\W+[A-Z]\.")
_ITEM_NUMBER = re.compile(r"[0-9]{1,2}\.")
_FORMAT = re.compile(
    r"[0-9]*[sdnSDN]"  # the USGS's RDB files
    r"|%[-0-9.]*[sdifeg]|[AI][0-9]+|[FEG][0-9]+\.[0-9]+"  # C and Fortran
    r"|<?(?i:u?int(?:eger)?|float|double|dbl|real|numeric|str(?:ing)?|cha?r|text|date(?:time)?)"
    r"[0-9]*>?"
)
# A row of formats has one of these; 's', 'd', 'A1' and 'date' alone are units or names.
_FORMAT_OF_NUMBER = re.compile(r"[0-9][snSN]$|[%.]|(?i:int|float|double|dbl|real|numeric)")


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


def is_sentence(row: Row) -> bool:
    """Whether a row is four words or more, and nothing else."""
    words = " ".join(row[:HEAD_CELLS]).split()[:HEAD_CELLS]
    return len(words) > 3 and all(map(is_word, words))


def reads_like_header(row: Row) -> bool:
    return any(map(is_known_name, filled(row)[:HEAD_CELLS])) and not is_signature(row)


def is_signature(row: Row) -> bool:
    """Whether a row is like 'Operator,J. Smith', which heads no column of operators."""
    return _SIGNATURE.match(" ".join(row[:2])) is not None


def is_row_of_formats(row: Row) -> bool:
    """Whether every cell says how its column is written, as 14n, %8.3f and float do."""
    cells = filled(row)
    formats = len(cells) > 1 and all(map(_FORMAT.fullmatch, cells))
    return formats and any(map(_FORMAT_OF_NUMBER.search, cells))


def _is_list_item(row: Row) -> bool:
    """Whether a row is like '1. Diameter'."""
    number, *words = filled(row)[:HEAD_CELLS]
    return bool(words and _ITEM_NUMBER.fullmatch(number)) and all(map(is_word, words))


def is_aside(row: Row) -> bool:
    is_summary = FOOT_STATISTIC.fullmatch(filled(row)[0]) is not None
    return is_summary or _is_list_item(row) or is_setting(row) or is_row_of_formats(row)
