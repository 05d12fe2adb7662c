"""Columns of dates. They stay arrays unless they have a time zone, as pandas is slow to import."""

import re
from contextlib import suppress
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from pmlei.base import ArgumentError, InputError, Note, spell
from pmlei.io._reading.cells import is_number
from pmlei.io._reading.date_parts import Dated, complete, from_parts, from_spellings
from pmlei.io._reading.date_text import read_date
from pmlei.io._reading.table import Column, Dialect, Table

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?")
# The range of the numbers, their unit, their origin and their name.
_COUNTS = (
    (3e3, 8e4, "D", "1899-12-30", "a spreadsheet's day numbers"),
    (1e8, 5e9, "s", "1970-01-01", "seconds since 1970"),
    (1e11, 5e12, "ms", "1970-01-01", "milliseconds since 1970"),
)


def read_dates(table: Table, column: Column, dialect: Dialect) -> Dated:
    if not column.is_text and column.cells.dtype.kind == "M":
        return complete(table, column, column.cells, "is not a date"), []
    cells = as_text(column)
    if dialect.date_format is not None:
        return _by_format(table, column, cells, dialect.date_format), []
    if all(map(_ISO.fullmatch, cells)):
        with suppress(ValueError):
            return np.array(cells, "M8[us]"), []
    if is_number(cells[0]) and (counted := _from_counts(cells)):
        return counted
    return from_spellings(table, column, cells, dialect.day_first)


def as_text(column: Column) -> list[str]:
    if column.is_text:
        return list(column.cells)
    if column.cells.dtype.kind == "M":
        return [str(stamp).removesuffix(" 00:00:00") for stamp in column.cells]
    return [str(cell).removesuffix(".0") for cell in column.cells.tolist()]


def in_zone(table: Table, dates: Any, name: str) -> Any:
    """Local times in the named zone. The order of the rows tells apart an hour that repeats."""
    import pandas as pd

    dates = pd.DatetimeIndex(dates)
    try:
        zone = ZoneInfo(name)
    except (KeyError, ValueError, OSError) as error:
        raise ArgumentError.of(
            "timezone", f"must be a name such as Europe/Paris, got {name!r}"
        ) from error
    if dates.tz is not None:
        return dates.tz_convert(zone)
    earlier = ~dates.duplicated(keep="first" if dates[0] <= dates[-1] else "last")
    local = dates.tz_localize(zone, ambiguous=earlier, nonexistent="NaT")
    if local.hasnans:
        row = int(local.isna().argmax())
        raise InputError(f"{table.place(row)} has {dates[row]}, a time that {name} skipped")
    return local


def _by_format(table: Table, column: Column, cells: list[str], pattern: str) -> Any:
    import pandas as pd

    try:
        dates = pd.to_datetime(cells, format=pattern, errors="coerce", utc="%z" in pattern.lower())
    except (ValueError, re.error) as error:
        raise ArgumentError.of("date_format", f"{pattern} cannot be used: {error}") from error
    return complete(table, column, dates, f"does not fit {spell('date_format', pattern)}")


def _from_counts(cells: list[str]) -> Dated | None:
    """Dates that are plain numbers, other than the likes of 20240131."""
    import pandas as pd

    numbers = pd.to_numeric(pd.Series(cells).str.replace(",", "."), errors="coerce").to_numpy(float)
    # No count has a leading zero, as 030131 has.
    if np.isnan(numbers).any() or all(map(read_date, cells)) or min(cells).startswith("0"):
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
    # 1871.01 to 1871.12 are months, and a spreadsheet shows October as 1871.1.
    hundredths = np.round(100 * (years % 1), 6)
    if np.array_equal(np.unique(hundredths), np.arange(1, 13)):
        return from_parts(np.floor(years), hundredths)
    months = np.rint(12 * years)
    if np.abs(12 * years - months).max() < 0.1:
        return from_parts(months // 12, months % 12 + 1)
    start = from_parts(np.floor(years))
    return start + years % 1 * (from_parts(np.floor(years) + 1) - start)
