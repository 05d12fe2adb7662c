"""Dates whose year, month, day and time stand in columns of their own."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from pmlei.base import InputError, spell
from pmlei.base._time.months import month_named
from pmlei.io._reading.calendar import from_fields, time_of_day, with_century
from pmlei.io._reading.date_text import looks_like_time, read_date
from pmlei.io._reading.dates import Dated
from pmlei.io._reading.numbers import read_numbers
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.table import Column, Table, parse_distinct

Parts = dict[str, Column]

PARTS = ("year", "month", "day", "hour", "minute", "second")
_ORDERS = (PARTS, ("day", "month", "year", *PARTS[3:]), ("month", "day", "year", *PARTS[3:]))
_DOY = "day of the year"
_NAMES = {
    "year": ("year", "yr", "yyyy", "yy", "jahr"),
    "month": ("month", "mnth", "mth", "mon", "mo", "monat"),
    "day": ("day", "dy", "tag"),
    _DOY: ("doy", "yday", "dayofyear", "day_of_year", "day of year", "jday"),
    "hour": ("hour", "hr", "hh", "hhmm", "hrmn", "stunde"),
    "minute": ("minute", "mi"),
    "second": ("second", "sec"),
}
# These may name data too, such as rain in mm, so they count only where the dates need them.
_SHORT_NAMES = {
    "year": ("y",),
    "month": ("mm", "m"),
    "day": ("dd", "d", "da"),
    "hour": ("h",),
    "minute": ("mm", "mn", "min", "m"),
    "second": ("ss", "s"),
}
_LARGEST = {"month": 12, "day": 31, "hour": 24, "minute": 59, "second": 60}
# A column that is known by its values alone must get this far, as a quarter or a weekday does not.
_REACHED = {"month": 12, "day": 28, "hour": 12, "minute": 30, "second": 30}
_MONTHS_IN_THE_CALENDAR = 12 * 10_000
_WHOLE = re.compile(r"\d+(?:\.0+)?")
_SECONDS = {"hour": 3600, "minute": 60, "second": 1}


def plainly_named_parts(columns: list[Column]) -> Parts:
    """Columns of whole numbers under a name that can only be part of a date."""
    return {
        part: column
        for column in reversed(columns)
        for part, names in _NAMES.items()
        if column.name.lower() in names and _holds(part, column) and _may_be(part, column)
    }


def find_parts(table: Table, columns: list[Column]) -> Parts:
    """By their names, for as long as none is left out, or else by their values."""
    named = _by_name(table, columns, {}, PARTS)
    if len(named) in (1, 2) and (day := plainly_named_parts(columns).get(_DOY)):
        return _by_name(table, columns, {"year": named["year"], _DOY: day}, PARTS[3:])
    # Years or months that repeat are labels, and leave the rows' order to the file.
    if len(named) > 2 or (named and not _repeats(named, rows=_MONTHS_IN_THE_CALENDAR)):
        return named
    return _by_value(table, columns)


def find_time_parts(table: Table, columns: list[Column], day: Column) -> Parts:
    """The time of day that goes with a column of dates."""
    parts = _by_name(table, columns, {"date": day}, PARTS[3:])
    del parts["date"]
    return parts


def assign_parts(columns: list[Column], order: tuple[str, ...]) -> Parts:
    """Columns that the caller chose: by their names if all are known, or else in `order`."""
    if len(columns) > len(order):
        raise InputError.of("date_column", f"has more columns than {', '.join(order)}")
    parts: Parts = {}
    for column in columns:
        names = ((part, _NAMES[part] + _SHORT_NAMES.get(part, ())) for part in (*order, _DOY))
        known = [part for part, own in names if column.name.lower() in own and part not in parts]
        parts |= dict.fromkeys(known[:1], column)
    if parts.keys() in (set(order[: len(columns)]), {"year", _DOY, *PARTS[3 : len(columns) + 1]}):
        return parts
    in_order = dict(zip(order, columns, strict=False))
    for part, column in in_order.items():
        if (own := next(iter(plainly_named_parts([column])), part)) != part:
            raise InputError.of(
                "date_column", f"takes {', '.join(order)} in turn, but has the {own} for the {part}"
            )
    return in_order


def read_parts(table: Table, parts: Parts, days: Any = None) -> Dated:
    """The dates of `parts`, or the times of day that they add to `days`."""
    numbers = {part: _numbers(table, part, column) for part, column in parts.items()}
    notes: list[Any] = []
    if days is None:
        # A simulation counts its years from 1, and may go past 99.
        if numbers["year"].max() < 100 and (len(parts) > 1 or numbers["year"].min() != 1):
            numbers["year"], notes = with_century(numbers["year"])
        days = from_fields(**{part: numbers[part] for part in PARTS[:3] if part in parts})
    if _DOY in parts:
        later = days + (numbers[_DOY] - 1).astype("m8[D]")
        days = np.where(later.astype("M8[Y]") == days, later, np.datetime64("NaT"))
    dates = days + time_of_day(_seconds(numbers))
    if (absent := dates != dates).any():
        row = int(absent.argmax())
        cells = (f"{part} {each.texts(slice(row, row + 1))[0]}" for part, each in parts.items())
        raise InputError(
            f"{table.place(row)} has {', '.join(cells)}, which is not a date; see "
            f"{spell('date_column')} and {spell('dates', False)}",
            argument="date_column",
        )
    return dates, notes


def _seconds(numbers: dict[str, Any]) -> Any:
    given = {part: numbers[part] for part in _SECONDS if part in numbers}
    if list(given) == ["hour"]:
        # 1430 is 14:30, and so is 143000.
        for part, least in (("second", 10_000), ("minute", 100)):
            if numbers["hour"].max() >= least:
                given["hour"], given[part] = np.divmod(given["hour"], 100)
    terms = (
        _SECONDS[part] * np.where((each >= 0) & (each < _LARGEST[part] + 1), each, np.nan)
        for part, each in given.items()
    )
    return sum(terms, np.float64(0))


def _numbers(table: Table, part: str, column: Column) -> Any:
    if _is_month_names(part, column):
        return parse_distinct(column.cells.combine_chunks(), month_named)
    if _is_clock_times(part, column):
        return parse_distinct(column.cells.combine_chunks(), _clock_hours)
    return read_numbers(table, column, ReadOptions(decimal=".")).astype(float, copy=False)


def _clock_hours(cell: str) -> float:
    fields = read_date(f"20000101 {cell}")
    return np.nan if fields is None else fields.seconds / 3600


def _is_month_names(part: str, column: Column) -> bool:
    return part == "month" and bool(column.sample) and all(map(month_named, column.sample))


def _is_clock_times(part: str, column: Column) -> bool:
    return part == "hour" and bool(column.sample) and all(map(looks_like_time, column.sample))


def _is_whole(column: Column) -> bool:
    return bool(column.sample) and all(map(_WHOLE.fullmatch, column.sample))


def _holds(part: str, column: Column) -> bool:
    return _is_whole(column) or _is_month_names(part, column) or _is_clock_times(part, column)


def _in_range(part: str, column: Column) -> bool:
    if not _is_whole(column):
        return _holds(part, column)
    numbers = list(map(float, column.sample))
    if part == "year":
        return max(numbers) < 100 or 1000 <= min(numbers) <= max(numbers) < 3000
    return int(part in PARTS[:3]) <= min(numbers) and max(numbers) <= _LARGEST[part]


def _may_be(part: str, column: Column) -> bool:
    """HR may be humidity, and MO a state. A few impossible values are faults in the dates."""
    if part not in _LARGEST or part == "day" or not _is_whole(column):
        return True
    numbers = np.array([*column.sample, *filter(_WHOLE.fullmatch, column.texts(slice(50)))], float)
    if part == "hour" and numbers.max() > 200:
        return bool(np.mean(numbers % 100 < 60) > 0.9)
    return bool(np.mean(numbers <= _LARGEST[part]) > 0.9)


def _repeats(parts: Parts, rows: int = 1000) -> bool:
    """Whether these columns fail to tell some of the first `rows` apart."""
    keys = list(zip(*(column.texts(slice(rows)) for column in parts.values()), strict=True))
    return len(set(keys)) < len(keys)


def _by_name(table: Table, columns: list[Column], parts: Parts, wanted: tuple[str, ...]) -> Parts:
    plain = plainly_named_parts(columns)
    for part in wanted:
        unused = [column for column in columns if column not in parts.values()]
        short = [
            column
            for column in unused
            if (column.name.lower() in _SHORT_NAMES[part] and _in_range(part, column))
            or _is_clock_times(part, column)
        ]
        if part in plain and not _is_clock_times(part, plain[part]):
            parts[part] = plain[part]
        elif short and (not parts or _repeats(parts) or _is_constant_next(table, parts, short[0])):
            parts[part] = short[0]
        else:
            break
    # A lone y is more likely the data.
    return {} if list(parts) == ["year"] and "year" not in plain else parts


def _is_constant_next(table: Table, parts: Parts, column: Column) -> bool:
    """As the minute is in hourly readings at ten to the hour."""
    follows = table.columns.index(column) == table.columns.index([*parts.values()][-1]) + 1
    return follows and len(set(column.sample)) == 1


def _by_value(table: Table, columns: list[Column]) -> Parts:
    """Adjacent columns that run through the calendar, if they do so in only one order."""
    for start in range(min(len(columns), 10)):
        found = [
            parts
            for order in _ORDERS
            for parts in _shortest_run(columns[start:], order)
            if _runs_through_time(table, parts)
        ]
        if len(found) == 1:
            return found[0]
    return {}


def _shortest_run(columns: list[Column], order: tuple[str, ...]) -> Iterator[Parts]:
    parts: Parts = {}
    for part, column in zip(order, columns, strict=False):
        if not _in_range(part, column):
            return
        parts[part] = column
        if "year" in parts and not _repeats(parts):
            yield parts
            return


def _runs_through_time(table: Table, parts: Parts) -> bool:
    finest, year = PARTS[len(parts) - 1], parts["year"]
    # Small numbers under names that say nothing of dates are more likely labels.
    if len(parts) < 2 or (float(year.sample[0]) < 100 and (year.name or len(parts) < 3)):
        return False
    try:
        dates, _ = read_parts(table, parts)
    except InputError:
        return False
    later = np.mean(dates[1:] > dates[:-1])
    last = _numbers(table, finest, parts[finest]).max()
    return bool(last >= _REACHED[finest] and max(later, 1 - later) >= 0.9)
