"""The formats in which dates and times of day are written."""

import re
from typing import NamedTuple

from pmlei.base._time.months import month_named
from pmlei.io._reading.zones import ZONE, utc_offset

_TIME = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    rf"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?P<zone>{ZONE})?"
)
_WORD = r"[^\W\d_]{3,10}\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
_DATES = (
    r"(?P<year>\d{4})(?P<by>[-/. ])\s?(?P<month>\d\d?)(?P=by)\s?(?P<day>\d\d?)\.?",
    rf"(?P<day>\d\d?)(?P<ambiguous>[-/.])\s?(?P<month>\d\d?)(?P=ambiguous)\s?{_YEAR}",
    rf"{_DAY}[-/ ]?(?P<month>{_WORD})[-/, ]*{_YEAR}",
    rf"(?P<month>{_WORD})[-/ ]{_DAY}[-/, ]+{_YEAR}",
    rf"(?P<year>\d{{4}})[-/ ](?P<month>{_WORD})(?:[-/ ](?P<day>\d\d?))?",
    r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
    r"(?P<year>\d{4})[-/m](?P<month>0?[1-9]|1[0-2])",
    r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
    rf"(?P<month>{_WORD})[-/ ]{_YEAR}",
    r"(?P<year>\d{4})[- ]?q(?P<quarter>[1-4])",
)
_PATTERNS = [re.compile(rf"{_WEEKDAY}{date}(?:(?:t|,?\s+){_TIME})?", re.I) for date in _DATES]
_COMPACT = re.compile(
    r"(?P<year>[12]\d{3})(?P<month>0[1-9]|1[0-2])(?:(?P<day>[0-3]\d)"
    rf"(?:\s+{_TIME}|[t ]?(?P<hh>[0-2]\d)(?:(?P<mm>[0-5]\d)(?P<ss>[0-5]\d)?)?z?)?)?",
    re.I,
)
_TIME_ALONE = re.compile(_TIME, re.I)


class DateFields(NamedTuple):
    year: int
    """Below 100 if the century was left out."""
    month: int
    day: int
    seconds: float
    """Since midnight."""
    offset: float
    """Seconds ahead of UTC, or NaN."""
    ambiguous: bool
    """Whether the day and month were merely taken in that order."""


def looks_like_date(cell: str) -> bool:
    return len(cell) < 60 and not cell.isdigit() and read_date(cell) is not None


def looks_like_time(cell: str) -> bool:
    return _TIME_ALONE.fullmatch(cell) is not None


def read_date(cell: str) -> DateFields | None:
    for pattern in (*_PATTERNS, _COMPACT):
        if (found := pattern.fullmatch(cell)) and (month := _month(parts := found.groupdict())):
            seconds = _seconds(parts)
            day, offset = int(parts.get("day") or 1), utc_offset(parts["zone"])
            return DateFields(int(parts["year"]), month, day, seconds, offset, "ambiguous" in parts)
    return None


def _month(parts: dict[str, str]) -> int | None:
    if "quarter" in parts:
        return 3 * int(parts["quarter"]) - 2
    return int(parts["month"]) if parts["month"].isdecimal() else month_named(parts["month"])


def _seconds(parts: dict[str, str]) -> float:
    hour = int(parts["hour"] or parts.get("hh") or 0)
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"] in "pP" else 0)
    minute = int(parts["minute"] or parts.get("mm") or 0)
    second = float((parts["second"] or parts.get("ss") or "0").replace(",", "."))
    return 3600 * hour + 60 * minute + second if hour <= 24 and minute < 60 else float("nan")
