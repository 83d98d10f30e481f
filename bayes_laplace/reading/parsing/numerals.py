"""What the text of one cell means: a number, a result with its uncertainty, or a gap."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from bayes_laplace.reading.parsing.qualifiers import read_qualifier
from bayes_laplace.reading.parsing.units import is_unit


class Stored(str):
    """A number that a workbook stores as one, so its point is decimal in every locale."""

    __slots__ = ()


class Numeral(NamedTuple):
    """A cell's numbers, spelled as `float` and `Decimal` read them."""

    value: str
    uncertainty: str | None = None
    concise: bool = False  # written 35.03(21), not 35.03 ± 0.21
    unit: str | None = None


_MISSING = re.compile(
    r"|-{1,3}|[–—−.?]|n/a|na|n\.a\.?|#n/a|#nv|#n/d|<na>|null|none|missing", re.IGNORECASE
)
_NOT_FINITE = re.compile(r"[-+−]?(?:nan|inf|infinity|∞)", re.IGNORECASE)
_FAILED_READING = re.compile(
    r"[~≈].*|#[A-Z/0]+[!?]|lo[dq]|ol|ovld"
    r"|(?:[*?!]|about|approx\.?|ca\.?) ?[-+]?\d.*|overload|overflow|over ?range|err|failed|invalid",
    re.IGNORECASE,
)
# A code before a number, after it, or alone.
_CODE_AND_NUMBER = re.compile(
    r"(?P<before>[^0-9<(@]+?)(?: ?[<(@].*| [0-9.,]+)?"
    r"|[0-9.,]*[0-9](?:[eE][-+]?[0-9]+)? ?\(?(?P<after>[^0-9()]+)\)?"
)
_LONGEST_NON_DETECT = 80
# These codes also name columns and laboratories, so they count only after a number.
_ALSO_NAMES = ("u", "uj", "lt", "gt", "nn", "lod", "loq", "above", "below")
# An estimate, in a laboratory's report.
_FLAGGED = re.compile(r"[0-9.,]*[0-9] ?(?:J[-+B]?|BJ|\(J\))")
_AROUND_FIGURE = re.compile(r"[^-0-9,;|\t]*(-?[0-9](?:\S*[0-9])?)[^0-9,;|\t]*")
_GARBLED = re.compile(r"[-+−(]?[.,]?\d\S*")
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{2,4}(?:[T ].*)?|\d+:\d\d.*")
_PLAIN_FORMS = str.maketrans(
    dict.fromkeys("−–‐‑－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | {"’": "'", "．": "."}
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_EXPONENT = r"(?:[eEdD]([-+]?[0-9]{1,6})| ?[x×·*] ?10(?:\^([-+]?[0-9]{1,6})|([⁻⁺]?[⁰¹²³⁴-⁹]{1,6})))"
_CONCISE = re.compile(rf"([^()]*[0-9]) ?\(([0-9.,]+)\)({_EXPONENT}?)")
_PLUS_MINUS = re.compile(r" ?(?:±|\+/-|\+-) ?")
_BRACKETED = re.compile(rf"\(([^()]+)\)({_EXPONENT}?)")
_WITH_UNIT = re.compile(r"(.*?[0-9)]) *((?![eE][-+0-9])[^-+0-9 .,()±].*)")
_PERHAPS_RELATIVE = re.compile(r"[-+−]?[0-9.,]+ ?(?:±|\+/-|\+-) ?[0-9.,]+\s?[%‰]")
_LONGEST_NUMBER = 400
# The search for a table asks about the same cells under each separator. Typed, because of Stored.
_remembered = lru_cache(maxsize=4096, typed=True)


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:[{other}][0-9]{{3}})+|(?:[ '][0-9]{{3}})+)"
    grouped += rf"(?![{mark}](?![0-9]))"  # '5.007,' is a number before a separator, not 5007
    fraction = r"(?:[0-9]{3} )+[0-9]{1,4}|[0-9]*"
    return re.compile(
        rf"([-+]?)(?=[{mark}]?[0-9])([0-9]*|{grouped})(?:[{mark}]({fraction}))?{_EXPONENT}?"
    )


_NUMBER = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_DIGITS_ONLY = str.maketrans("", "", "., '")


def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(text) is not None


def is_number(text: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return parse_either(text) is not None


@_remembered
def is_reading(text: str) -> bool:
    """Whether the cell stands for a reading, even a failed one such as <0.5 or NaN."""
    if is_number(text) or _NOT_FINITE.fullmatch(text) or _PERHAPS_RELATIVE.fullmatch(text):
        return True
    if is_date_or_time(text) or is_unit(text):
        return False
    return _is_stand_in(text) or _GARBLED.fullmatch(text) is not None


def is_non_detect(text: str) -> bool:
    """Whether the cell says that a reading lay beyond a limit: <0.5, ND, 0.5 U, Not Detected."""
    if text[:1] in tuple("<>≤≥＜＞"):
        return True
    found = len(text) <= _LONGEST_NON_DETECT and _CODE_AND_NUMBER.fullmatch(text)
    if not found:
        return False
    code = read_qualifier(found["before"] or found["after"])
    if not code.side or code.unknown:
        return False
    return found["before"] is None or found["before"].casefold() not in _ALSO_NAMES


def is_qualified(text: str) -> bool:
    """Whether the cell is a number with a laboratory's flag for an estimate, as 1.2 J is."""
    return _FLAGGED.fullmatch(text) is not None


def figure_in(text: str) -> str:
    """The 0.5 of <0.5, ND<0.5 or 0.5 U; any other cell as it is."""
    match = _AROUND_FIGURE.fullmatch(text)
    return match[1] if match and _is_stand_in(text) else text


@_remembered
def is_figure(text: str) -> bool:
    """Whether the cell is a number, bare or with a qualifier."""
    return is_number(text) or is_number(figure_in(text))


def is_garbled(text: str) -> bool:
    """Whether a cell that is no number opens like one, and is not known to stand for one."""
    return _GARBLED.fullmatch(text) is not None and not _is_stand_in(text)


def _is_stand_in(text: str) -> bool:
    return is_non_detect(text) or any(form.fullmatch(text) for form in (_FLAGGED, _FAILED_READING))


def is_date_or_time(text: str) -> bool:
    return _DATE_OR_TIME.fullmatch(text) is not None


def fault(text: str) -> str:
    """Why a cell that did not parse is refused, to follow 'which'."""
    if _PERHAPS_RELATIVE.fullmatch(text):
        return (
            "may state a relative uncertainty; put relative ones in a column u (%), and write "
            "(10.1 ± 0.2) % for a value in per cent"
        )
    return "is not a finite number" if _NOT_FINITE.fullmatch(text) else "is not a number"


def is_in_range(spelled: str) -> bool:
    """Whether a double holds the number without overflowing or vanishing."""
    number = float(spelled)
    return math.isfinite(number) and (number != 0 or Decimal(spelled) == 0)


def parse_cell(text: str, mark: str) -> Numeral | None:
    """Read a cell whose decimal mark is `mark`; None if it is not a number."""
    if len(text) > _LONGEST_NUMBER:
        return None
    if isinstance(text, Stored):
        return Numeral(text)
    if _PERHAPS_RELATIVE.fullmatch(text):
        return None
    if not text.isascii():
        text = text.translate(_PLAIN_FORMS)
    # Spreadsheets write '1.20 and ="1.20" to keep a number as typed.
    text = text[2:-1] if text.startswith('="') else text.removeprefix("'")
    if numeral := _without_unit(text, mark):
        return numeral
    match = _WITH_UNIT.fullmatch(text)
    if match and is_unit(match[2]) and (numeral := _without_unit(match[1], mark)):
        return numeral._replace(unit=match[2])
    return None


@_remembered
def parse_either(text: str) -> Numeral | None:
    """Read a cell whose decimal mark is not known yet, trying the point first."""
    return parse_cell(text, ".") or parse_cell(text, ",")


def _without_unit(text: str, mark: str) -> Numeral | None:
    if value := _number(text, mark):
        return Numeral(value)
    if match := _CONCISE.fullmatch(text):
        return _concise(match[1], match[2], match[3], mark)
    exponent = ""
    if match := _BRACKETED.fullmatch(text):
        text = match[1]
        exponent = match[2]
    parts = _PLUS_MINUS.split(text)
    if len(parts) != 2:
        return None
    value, uncertainty = (_number(part + exponent, mark) for part in parts)
    if value is None or uncertainty is None:
        return None
    # In 1.5 ± 0.2e-3 the exponent may be meant for both numbers.
    if "e" in uncertainty and "e" not in value and re.search(r"[x×·*]|^0[.,]", parts[1]):
        return None
    return Numeral(value, uncertainty)


def _concise(digits: str, bracket: str, exponent: str, mark: str) -> Numeral | None:
    """35.03(21) counts in the last digit of the value; 35.03(0.21) is in its unit."""
    value = _number(digits + exponent, mark)
    uncertainty = _number(bracket + exponent, mark)
    if value is None or uncertainty is None:
        return None
    if bracket.isdigit():
        uncertainty = f"{bracket}e{Decimal(value).as_tuple().exponent}"
    return Numeral(value, uncertainty, concise=True)


def _number(text: str, mark: str) -> str | None:
    match = _NUMBER[mark].fullmatch(text)
    if match is None:
        return None
    sign, whole, fraction, letter, caret, raised = match.groups()
    spelled = sign + whole.translate(_DIGITS_ONLY)
    if fraction:
        spelled += "." + fraction.replace(" ", "")
    exponent = letter or caret or (raised and raised.translate(_SUPERSCRIPTS))
    return f"{spelled}e{exponent}" if exponent else spelled


@_remembered
def is_word(text: str) -> bool:
    """Whether a cell is text of the kind that names things."""
    return not (is_missing(text) or is_reading(text) or is_date_or_time(text))
