"""Dates from their parts, with the order and the century settled for the whole column."""

from datetime import timedelta, timezone
from typing import Any

import numpy as np

from pmlei.base import InputError, Note, spell
from pmlei.io._reading.cells import is_missing
from pmlei.io._reading.date_text import read_date
from pmlei.io._reading.table import Column, Table

Dated = tuple[Any, list[Note]]

_LATEST_SHORT_YEAR = 40


def from_parts(year: Any, month: Any = 1, day: Any = 1, seconds: Any = 0) -> Any:
    """NaT where the parts make no date."""
    year, month, day, seconds = np.broadcast_arrays(year, month, day, seconds)
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    valid &= (seconds >= 0) & (seconds < 90_000) & (year % 1 + month % 1 + day % 1 == 0)
    months = np.where(valid, 12 * (year - 1970) + month - 1, 0).astype(np.int64).view("M8[M]")
    days = months.astype("M8[D]") + np.where(valid, day - 1, 0).astype(np.int64)
    stamps = days + np.rint(np.where(valid, seconds, 0) * 1e6).astype(np.int64).view("m8[us]")
    stamps[~valid | (days.astype("M8[M]") != months)] = np.datetime64("NaT")
    return stamps


def complete(table: Table, column: Column, dates: Any, fault: str) -> Any:
    # NaT, like NaN, differs from itself.
    if not (absent := dates != dates).any():
        return dates
    row = int(absent.argmax())
    if is_missing(str(column.cells[row])):
        raise InputError(
            f"{table.place(row)} has no date. Fill it in, or give {spell('dates', False)}"
        )
    raise InputError(f"{table.cell(column, row)}, which {fault}")


def from_spellings(table: Table, column: Column, cells: list[str], day_first: bool | None) -> Dated:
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
        year[short] = with_century(year[short])
        notes.append(
            Note(f"Two-digit years were read as {np.nanmin(year):g} to {np.nanmax(year):g}.")
        )
    dates = complete(
        table,
        column,
        from_parts(year, month, day, seconds),
        f"is not a date. Give {spell('date_format')}, such as %d/%m/%Y, or {spell('dates', False)}",
    )
    if np.isnan(offset).all():
        return dates, notes
    if np.isnan(offset).any():
        row = int(np.isnan(offset).argmax())
        raise InputError(f"{table.cell(column, row)}, which lacks the time zone that others have")
    return _with_offsets(dates, offset), notes


def _with_offsets(local: Any, seconds: Any) -> Any:
    import pandas as pd

    instants = pd.DatetimeIndex(local - seconds.astype(np.int64).view("m8[s]"), tz="UTC")
    # The summer offset keeps each local midnight on its own day.
    return instants.tz_convert(timezone(timedelta(seconds=min(seconds.max(), 86_340))))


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
        f"month comes first: give {spell('day_first', True)} or {spell('day_first', False)}"
    )


def with_century(years: Any) -> Any:
    """The century turns where it leaves the years closest together."""
    distinct = np.unique(years)
    last = distinct[np.diff(distinct, append=distinct[0] + 100).argmax()]
    return years - 100 * (years > last) + (2000 if last <= _LATEST_SHORT_YEAR else 1900)
