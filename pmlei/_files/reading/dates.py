"""Columns of dates, as a pandas index."""

import re
from contextlib import suppress
from datetime import timedelta, timezone
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from pmlei._errors import InputError, Note
from pmlei._files.reading.cells import is_missing, is_number
from pmlei._files.reading.date_text import read_date
from pmlei._files.reading.table import Column, Dialect, Table

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?")
_LATEST_SHORT_YEAR = 40
_ADVICE = "Give --date-format, such as %d/%m/%Y, or --no-dates"
# The range of the numbers, their unit, their origin and their name.
_COUNTS = (
    (3e3, 8e4, "D", "1899-12-30", "a spreadsheet's day numbers"),
    (1e8, 5e9, "s", "1970-01-01", "seconds since 1970"),
    (1e11, 5e12, "ms", "1970-01-01", "milliseconds since 1970"),
)

Dated = tuple[Any, list[Note]]


def read_dates(table: Table, column: Column, dialect: Dialect) -> Dated:
    import pandas as pd

    if not column.is_text and column.cells.dtype.kind == "M":
        return _complete(table, column, pd.DatetimeIndex(column.cells), "is not a date"), []
    cells = as_text(column)
    if dialect.date_format is not None:
        return _by_format(table, column, cells, dialect.date_format), []
    if all(map(_ISO.fullmatch, cells)):
        with suppress(ValueError):
            return pd.to_datetime(cells, format="ISO8601"), []
    if is_number(cells[0]) and (counted := _from_counts(cells)):
        return counted
    return _from_spellings(table, column, cells, dialect.day_first)


def as_text(column: Column) -> list[str]:
    if column.is_text:
        return list(column.cells)
    if column.cells.dtype.kind == "M":
        return [str(stamp).removesuffix(" 00:00:00") for stamp in column.cells]
    return [str(cell).removesuffix(".0") for cell in column.cells.tolist()]


def from_parts(year: Any, month: Any = 1, day: Any = 1, seconds: Any = 0) -> Any:
    """NaT where the parts make no date."""
    import pandas as pd

    year, month, day, seconds = np.broadcast_arrays(year, month, day, seconds)
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    valid &= (seconds >= 0) & (seconds < 90_000) & (year % 1 + month % 1 + day % 1 == 0)
    months = np.where(valid, 12 * (year - 1970) + month - 1, 0).astype(np.int64).view("M8[M]")
    days = months.astype("M8[D]") + np.where(valid, day - 1, 0).astype(np.int64)
    stamps = days + np.rint(np.where(valid, seconds, 0) * 1e6).astype(np.int64).view("m8[us]")
    stamps[~valid | (days.astype("M8[M]") != months)] = np.datetime64("NaT")
    return pd.DatetimeIndex(stamps)


def in_zone(table: Table, dates: Any, name: str) -> Any:
    """Local times in the named zone. The order of the rows tells apart an hour that repeats."""
    try:
        zone = ZoneInfo(name)
    except (KeyError, ValueError, OSError) as error:
        raise InputError(f"--timezone must be a name such as Europe/Paris, got {name!r}") from error
    if dates.tz is not None:
        return dates.tz_convert(zone)
    earlier = ~dates.duplicated(keep="first" if dates[0] <= dates[-1] else "last")
    local = dates.tz_localize(zone, ambiguous=earlier, nonexistent="NaT")
    if local.hasnans:
        row = int(local.isna().argmax())
        raise InputError(f"{table.place(row)} has {dates[row]}, a time that {name} skipped")
    return local


def _complete(table: Table, column: Column, dates: Any, fault: str) -> Any:
    if not dates.hasnans:
        return dates
    row = int(dates.isna().argmax())
    if is_missing(str(column.cells[row])):
        raise InputError(f"{table.place(row)} has no date. Fill it in, or give --no-dates")
    raise InputError(f"{table.cell(column, row)}, which {fault}")


def _by_format(table: Table, column: Column, cells: list[str], pattern: str) -> Any:
    import pandas as pd

    try:
        dates = pd.to_datetime(cells, format=pattern, errors="coerce", utc="%z" in pattern.lower())
    except (ValueError, re.error) as error:
        raise InputError(f"--date-format {pattern} cannot be used: {error}") from error
    return _complete(table, column, dates, f"does not fit --date-format {pattern}")


def _from_counts(cells: list[str]) -> Dated | None:
    """Dates that are plain numbers, other than the likes of 20240131."""
    import pandas as pd

    numbers = pd.to_numeric(pd.Series(cells).str.replace(",", "."), errors="coerce").to_numpy(float)
    if np.isnan(numbers).any() or all(map(read_date, cells)):
        return None
    if numbers.min() >= 1000 and numbers.max() < 3000:
        return _from_decimal_years(numbers), []
    for low, high, unit, origin, name in _COUNTS:
        if low <= np.median(numbers) <= high and np.abs(numbers).max() <= high:
            dates = pd.to_datetime(numbers, unit=unit, origin=origin)
            note = Note(f"The dates were read as {name}.")
            return dates.round("s" if unit == "D" else "us"), [note]
    return None


def _from_decimal_years(years: Any) -> Any:
    months = np.rint(12 * years)
    if np.abs(12 * years - months).max() < 0.1:
        return from_parts(months // 12, months % 12 + 1)
    start = from_parts(np.floor(years))
    return start + (years % 1 * (365 + start.is_leap_year) * 86_400).astype("m8[s]")


def _from_spellings(
    table: Table, column: Column, cells: list[str], day_first: bool | None
) -> Dated:
    unread = (np.nan,) * 5 + (False,)
    parts = np.array([read_date(cell) or unread for cell in cells], float)
    year, month, day, seconds, offset, unsure = parts.T
    notes = []
    if unsure.any():
        # Of the three numbers in 24/01/31, the year changes least often.
        if (
            day_first is None
            and (year < 100).all()
            and _changes(day) < _changes(month) < _changes(year)
        ):
            year, day, order = day, year, "year, month, day"
        elif _is_day_first(table, column, day * unsure, month * unsure, day_first):
            order = "day, month, year"
        else:
            day, month = np.where(unsure, month, day), np.where(unsure, day, month)
            order = "month, day, year"
        notes.append(Note(f"Dates were read as {order}."))
    if (short := year < 100).any():
        year[short] = _with_century(year[short])
        notes.append(
            Note(f"Two-digit years were read as {np.nanmin(year):g} to {np.nanmax(year):g}.")
        )
    dates = _complete(
        table, column, from_parts(year, month, day, seconds), f"is not a date. {_ADVICE}"
    )
    if np.isnan(offset).all():
        return dates, notes
    if np.isnan(offset).any():
        row = int(np.isnan(offset).argmax())
        raise InputError(f"{table.cell(column, row)}, which lacks the time zone that others have")
    # The summer offset keeps each local midnight on its own day.
    zone = timezone(timedelta(seconds=offset.max()))
    return (dates - offset.astype(np.int64).view("m8[s]")).tz_localize("UTC").tz_convert(
        zone
    ), notes


def _changes(numbers: Any) -> int:
    return int(np.count_nonzero(np.diff(numbers)))


def _is_day_first(
    table: Table, column: Column, first: Any, second: Any, given: bool | None
) -> bool:
    if given is not None:
        return given
    for_day, for_month = np.count_nonzero(first > 12), np.count_nonzero(second > 12)
    differ = np.abs(first - second) > 0
    if for_day or for_month or not differ.any():
        return bool(for_day >= for_month)
    raise InputError(
        f"{table.cell(column, int(differ.argmax()))}, and no date shows whether the day or the "
        "month comes first: give --day-first or --month-first"
    )


def _with_century(years: Any) -> Any:
    """The century turns where it leaves the years closest together."""
    distinct = np.unique(years)
    last = distinct[np.diff(distinct, append=distinct[0] + 100).argmax()]
    return years - 100 * (years > last) + (2000 if last <= _LATEST_SHORT_YEAR else 1900)
