"""One date, time of day or both, from text or from a Python object.

The grammar is spelt out here, because the parsers of dateutil and pandas guess: they swap day and
month from cell to cell, fill what is missing from today's date, and drop zones that they do not
know. The calendar is left to `datetime`.
"""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from bayes_laplace.errors import InputError

Order = Literal["DMY", "MDY", "YMD"]
ORDERS: tuple[Order, ...] = ("DMY", "MDY", "YMD")

SECOND = 10**9  # times are whole nanoseconds, so that no digit is lost beside a date
DAY = 86_400 * SECOND
FIRST_SHORT_YEAR = 1969  # a year of two digits lies in the century from here, as in POSIX

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3])
} | {"sept": 9}
_WEEKDAY_NAMES = "monday tuesday wednesday thursday friday saturday sunday"
_WEEKDAYS = {
    spelling: number
    for number, name in enumerate(_WEEKDAY_NAMES.split())
    for spelling in (name, name[:3])
}

_CLOCK = re.compile(
    r"""(?:^|(?<=\d)t|[\s_])
    (?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?
    (?:\s*(?P<half>[ap])\.?m\.?)?
    (?:\s*(?P<days>[+-]\d+)\s*d)?
    (?:\s*(?P<utc>z|utc|gmt))?
    (?:\s*(?P<sign>[+-])(?P<zone_hours>[01]?\d)(?::?(?P<zone_minutes>00|15|30|45))?(?:\s+utc)?)?
    (?=$|,?\s)""",
    re.VERBOSE | re.ASCII,
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)[t_](\d\d)(\d\d)(\d\d)?", re.ASCII)  # 20240105T123005
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_COMPACT_MONTH = re.compile(r"((?:19|20)\d\d)(\d\d)", re.ASCII)  # 202401
_DIGITS_ALONE = re.compile(r"^((?:19|20)\d{6})(\d{4}|\d{6})$", re.ASCII)  # 202401051230
_NUMERIC_DATE = re.compile(r"(\d+)([-/.]) ?(\d+)\2 ?(\d+)\.?", re.ASCII)
_NUMERIC_MONTH = re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)|(\d\d?)/(\d{4})", re.ASCII)
_ORDINAL_ENDING = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_WHOLE_MONTHS = ("M", "Q", "Y", "A")  # pandas' codes for months, quarters and years
_MISSING = {"", "na", "n/a", "#n/a", "nan", "nat"}


class Day(NamedTuple):
    """A date as it is written.

    `dates` holds each date that it may mean: under the key None if the order of its fields is
    plain, and else under each order that gives a date. `usual` is the order that its form suggests.
    """

    dates: dict[Order | None, date]
    usual: Order | None = None
    short_year: bool = False
    month_only: bool = False


class Stamp(NamedTuple):
    """A day, the nanoseconds since its midnight, and the zone's nanoseconds ahead of UTC."""

    day: Day | None
    clock: int | None = None
    zone: int | None = None
    days_on: int | None = None  # of a time of day, as in "00:10 +1 d"
    minutes_only: bool = False  # as in 12:30, which a stopwatch writes for minutes and seconds


def stamp_of(cell: object) -> Stamp | None:
    """The stamp of a text, or of a date or time of Python, NumPy or pandas; None if missing."""
    if isinstance(cell, str):
        return _from_text(cell)
    # NaN and NaT differ from themselves, and pandas' NA does not say.
    if cell is None or (cell == cell) is False or type(cell).__name__ == "NAType":
        return None
    if isinstance(cell, np.datetime64 | np.floating) and np.isnan(cell):
        return None
    if isinstance(cell, np.datetime64):
        return _from_text(str(cell))
    if hasattr(cell, "start_time") and hasattr(cell, "freqstr"):  # a Period of pandas
        if cell.freqstr.lstrip("0123456789").startswith(_WHOLE_MONTHS):
            return Stamp(Day({None: cell.start_time.date()}, month_only=True))
        return stamp_of(cell.start_time)
    if isinstance(cell, datetime | time):
        seconds = (cell.hour * 60 + cell.minute) * 60 + cell.second
        clock = seconds * SECOND + cell.microsecond * 1000 + getattr(cell, "nanosecond", 0)
        offset = cell.utcoffset()
        zone = None if offset is None else offset // timedelta(microseconds=1) * 1000
        return Stamp(Day({None: cell.date()}) if isinstance(cell, datetime) else None, clock, zone)
    if isinstance(cell, date):
        return Stamp(Day({None: cell}))
    raise InputError(f"{cell!r} is not a date or a time.")


def _from_text(cell: str) -> Stamp | None:
    text = " ".join(cell.lower().replace("−", "-").split())
    if text in _MISSING:
        return None
    text = _DIGITS_ALONE.sub(r"\1t\2", text)
    text = _COMPACT.sub(lambda m: f"{m[1]}-{m[2]}-{m[3]} {m[4]}:{m[5]}:{m[6] or '00'}", text)
    try:
        clock = _CLOCK.search(text)
        if clock is None:
            return Stamp(_day(text))
        rest = f"{text[: clock.start()]} {text[clock.end() :]}".strip(" ,")
        day = _day(rest) if rest else None
        if day and (day.month_only or clock["days"]):
            raise ValueError
        days_on = int(clock["days"]) if clock["days"] else None
        minutes_only = not (clock["second"] or clock["half"])
        return Stamp(day, _since_midnight(clock), _zone(clock), days_on, minutes_only)
    except ValueError:
        raise InputError(
            f"{cell!r} is not a valid date or time in a known form, such as 2024-01-05, "
            "5 Jan 2024, 12:30:05 or 2024-01-05T12:30:05+01:00."
        ) from None


def _since_midnight(clock: re.Match[str]) -> int:
    hour = int(clock["hour"])
    minute = int(clock["minute"])
    second = int(clock["second"] or 0)
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    fraction = int((clock["fraction"] or "").ljust(9, "0")[:9])
    since_midnight = ((hour * 60 + minute) * 60 + second) * SECOND + fraction
    if minute > 59 or second > 59 or since_midnight > DAY:  # 24:00 is the day's end
        raise ValueError
    return since_midnight


def _zone(clock: re.Match[str]) -> int | None:
    if not clock["sign"]:
        return 0 if clock["utc"] else None
    if int(clock["zone_hours"]) > 14:  # the furthest zone in use
        raise ValueError
    minutes = int(clock["zone_hours"]) * 60 + int(clock["zone_minutes"] or 0)
    return minutes * 60 * SECOND * (-1 if clock["sign"] == "-" else 1)


def _date(*, year: str, month: str | int, day: str | int) -> date:
    if len(year) not in (2, 4) or len(str(month)) > 2 or len(str(day)) > 2:
        raise ValueError
    if len(year) == 2:
        return date(FIRST_SHORT_YEAR + (int(year) - FIRST_SHORT_YEAR) % 100, int(month), int(day))
    return date(int(year), int(month), int(day))


@lru_cache(4096)  # a log repeats its date on every line
def _day(text: str) -> Day:
    """The day that a text names. A weekday before it must fit. Raises ValueError for no day."""
    first, _, rest = text.partition(" ")
    weekday = _WEEKDAYS.get(first.rstrip(",."))
    written = text if weekday is None else rest
    day = _day_in_words(written) if re.search("[a-z]", written) else _day_in_figures(written)
    dates = {order: one for order, one in day.dates.items() if weekday in (None, one.weekday())}
    if not dates:
        raise ValueError
    return day._replace(dates=dates)


def _in_each_order(
    fields: tuple[str, str, str], orders: tuple[Order, ...]
) -> dict[Order | None, date]:
    dates: dict[Order | None, date] = {}
    for order in orders:
        named = dict(zip(order, fields, strict=True))
        with suppress(ValueError):
            dates[order] = _date(year=named["Y"], month=named["M"], day=named["D"])
    return dates


def _day_in_figures(text: str) -> Day:
    if found := _COMPACT_DATE.fullmatch(text):
        return Day({None: _date(year=found[1], month=found[2], day=found[3])})
    if found := _COMPACT_MONTH.fullmatch(text):
        return Day({None: _date(year=found[1], month=found[2], day=1)}, month_only=True)
    if found := _NUMERIC_MONTH.fullmatch(text):
        first_day = _date(year=found["year"] or found[4], month=found["month"] or found[3], day=1)
        return Day({None: first_day}, month_only=True)
    found = _NUMERIC_DATE.fullmatch(text)
    if not found:
        raise ValueError
    first, separator, second, third = found.groups()
    if len(first) == 4:
        return Day({None: _date(year=first, month=second, day=third)})
    short_year = len(third) != 4
    usual: Order | None = "DMY" if separator == "." and not short_year else None
    return Day(_in_each_order((first, second, third), ORDERS), usual, short_year)


def _day_in_words(text: str) -> Day:
    bare = _ORDINAL_ENDING.sub("", text)
    if re.search(r"[^a-z0-9 ,./-]", bare):
        raise ValueError
    fields = re.findall(r"[a-z]+|\d+", bare)
    words = [field for field in fields if field.isalpha()]
    numbers = [field for field in fields if field.isdigit()]
    if len(words) != 1 or words[0] not in _MONTHS:
        raise ValueError
    month = _MONTHS[words[0]]
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return Day({None: _date(year=numbers[0], month=month, day=1)}, month_only=True)
    first, last = numbers
    if len(first) == 4:
        return Day({None: _date(year=first, month=month, day=last)})
    if len(last) == 4 or fields[0].isalpha():
        return Day({None: _date(year=last, month=month, day=first)}, short_year=len(last) == 2)
    dates = _in_each_order((first, str(month), last), ("DMY", "YMD"))
    return Day(dates, usual="DMY", short_year=True)
