"""One column of dates, written as text or as numbers."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pmlei.base import Bools, InputError, Note, spell
from pmlei.io._reading.calendar import from_fields, time_of_day, with_century
from pmlei.io._reading.cell_store import every
from pmlei.io._reading.cells import is_missing, is_number
from pmlei.io._reading.date_text import read_date
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.table import Column, Table, matches
from pmlei.io._reading.zones import with_offsets

Dated = tuple[Any, list[Note]]

_ISO = r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?"
# The range of the numbers, the seconds in their unit, their origin and their name.
_COUNTS = (
    (3e3, 8e4, 86_400, "1899-12-30", "a spreadsheet's day numbers"),
    (1e8, 5e9, 1, "1970-01-01", "seconds since 1970"),
    (1e11, 5e12, 1e-3, "1970-01-01", "milliseconds since 1970"),
    (1e14, 5e15, 1e-6, "1970-01-01", "microseconds since 1970"),
    (1e17, 5e18, 1e-9, "1970-01-01", "nanoseconds since 1970"),
)
_UNREAD = (np.nan,) * 5 + (False,)


def read_dates(table: Table, column: Column, options: ReadOptions) -> Dated:
    if column.is_dates:
        return refuse_absent(table, column, column.cells, "is not a date"), []
    column = column.as_text()
    if options.date_format is not None:
        return _by_format(table, column, options.date_format), []
    if matches(column.cells[:1], _ISO).all() and matches(column.cells, _ISO).all():
        with suppress(pa.ArrowInvalid):
            return column.cells.cast(pa.timestamp("us")).to_numpy(), []
    if is_number(column.cells[0].as_py()) and (counted := _from_counts(column)):
        return counted
    return _from_text(table, column, options.day_first)


def refuse_absent(table: Table, column: Column, dates: Any, fault: str) -> Any:
    """`dates`, which must hold no NaT."""
    if not (absent := pd.isna(dates)).any():
        return dates
    row = int(absent.argmax())
    if is_missing(*column.texts(slice(row, row + 1))):
        raise InputError(
            f"{table.place(row)} has no date. Fill it in, or give {spell('dates', False)}",
            argument="dates",
        )
    argument = "date_format" if column.is_text else "dates"
    raise InputError(f"{table.describe(column, row)}, which {fault}", argument=argument)


def in_zone(table: Table, dates: Any, zone: str) -> Any:
    """Local times in the named zone. The order of the rows tells apart an hour that repeats."""
    if dates.dtype == object:
        raise InputError.of("timezone", "does not apply to the calendar of a climate model")
    dates = pd.DatetimeIndex(dates)
    if dates.tz is not None:
        return dates.tz_convert(zone)
    earlier = ~dates.duplicated(keep="first" if dates[0] <= dates[-1] else "last")
    local = dates.tz_localize(zone, ambiguous=earlier, nonexistent="NaT")
    if local.hasnans:
        row = int(local.isna().argmax())
        raise InputError(
            f"{table.place(row)} has {dates[row]}, a time that {zone} skipped", argument="timezone"
        )
    return local


def _by_format(table: Table, column: Column, pattern: str) -> Any:
    zoned = "%z" in pattern.lower()
    first, *rest = (
        pd.to_datetime(cells.to_pylist(), format=pattern, errors="coerce", utc=zoned)
        for _, cells in column.batches()
    )
    fault = f"does not fit {spell('date_format', pattern)}"
    return refuse_absent(table, column, first.append(rest), fault)


def _from_text(table: Table, column: Column, day_first: bool | None) -> Dated:
    """Each distinct day and each distinct time of day is parsed once."""
    days, known = list[Any](), 0
    codes = np.empty(len(column.cells), np.intc)
    times, offsets = np.empty(codes.size, "m8[us]"), np.empty(codes.size, np.float32)
    for rows, cells in column.batches():
        day, time, timed = _split_at_time(cells)
        day, time = day.dictionary_encode(), time.dictionary_encode()
        # Each part is completed to a whole date, so that the same patterns decide what is one.
        own, kinds = pd.factorize(2 * np.asarray(day.indices) + timed)
        texts = day.dictionary.to_pylist()
        day_fields = _fields(texts[kind // 2] + "0:00" * (kind % 2) for kind in kinds.tolist())
        time_fields = _fields(
            f"20000101{' ' * (':' in each)}{each}" for each in time.dictionary.to_pylist()
        )
        codes[rows], known = known + own, known + len(day_fields)
        times[rows] = time_of_day(time_fields[:, 3])[time.indices]
        offsets[rows] = time_fields[:, 4][time.indices]
        days.append(day_fields)
    midnights, notes = _settle_days(table, column, np.concatenate(days), codes, day_first)
    advice = f"Give {spell('date_format')}, such as %d/%m/%Y, or {spell('dates', False)}"
    dates = refuse_absent(table, column, midnights[codes] + times, f"is not a date. {advice}")
    if (local := np.isnan(offsets)).all():
        return dates, notes
    if local.any():
        fault = table.describe(column, int(local.argmax()))
        raise InputError(f"{fault}, which lacks the time zone that others have", argument="dates")
    return with_offsets(dates, offsets.astype(float)), notes


def _fields(cells: Any) -> Any:
    return np.fromiter((read_date(cell) or _UNREAD for cell in cells), (float, 6))


def _split_at_time(cells: Any) -> tuple[Any, Any, Bools]:
    """What stands before the hour, the rest, and whether a colon follows the hour."""
    size, before = pc.binary_length(cells), pc.split_pattern(cells, ":", max_splits=1)
    timed = np.asarray(before.value_lengths()) == 2
    if timed.any() or not matches(cells, r"\d{10,14}").all():
        day = pc.ascii_rtrim(pc.list_element(before, 0), "0123456789")
        cut = np.where(timed, pc.binary_length(day), size)
    else:
        cut = np.full(timed.size, len("20240131"), np.int32)
    # Twice the offsets into the same bytes give the two parts of each cell, in turn.
    _, offsets, data = cells.buffers()
    starts = np.frombuffer(offsets, np.int32)[cells.offset :][: timed.size + 1]
    offsets = starts.repeat(2)[:-1]
    offsets[1::2] += cut
    parts = pa.StringArray.from_buffers(2 * timed.size, pa.py_buffer(offsets), data)
    return every(parts, 0, 2), every(parts, 1, 2), timed


def _settle_days(
    table: Table, column: Column, fields: Any, codes: Any, day_first: bool | None
) -> Dated:
    """Dates for the `fields` of distinct days, with one order and century for the whole column."""
    year, month, day, seconds, _, ambiguous = fields.T
    notes = []
    if ambiguous.any():
        # Of the three numbers in 24/01/31, the year changes least often.
        changes = [np.count_nonzero(np.diff(each)) for each in (day, month, year)]
        if day_first is None and (year < 100).all() and changes[0] < changes[1] < changes[2]:
            year, day, order = day, year, "year, month, day"
        elif _is_day_first(table, column, day * ambiguous, month * ambiguous, codes, day_first):
            order = "day, month, year"
        else:
            day, month = np.where(ambiguous, month, day), np.where(ambiguous, day, month)
            order = "month, day, year"
        notes.append(Note(f"Dates were read as {order}."))
    year, century = with_century(year)
    return from_fields(year, month, day, seconds), notes + century


def _is_day_first(
    table: Table, column: Column, first: Any, second: Any, codes: Any, given: bool | None
) -> bool:
    if given is not None:
        return given
    for_day, for_month = np.count_nonzero(first > 12), np.count_nonzero(second > 12)
    differ = np.abs(first - second) > 0
    if for_day or for_month or not differ.any():
        return bool(for_day >= for_month)
    raise InputError(
        f"{table.describe(column, int(differ[codes].argmax()))}, and no date shows whether the day "
        f"or the month comes first: give {spell('day_first', True)} or {spell('day_first', False)}",
        argument="day_first",
    )


def _from_counts(column: Column) -> Dated | None:
    """Dates that are plain numbers, other than the likes of 20240131."""
    # No count has a leading zero, as 030131 has.
    if not matches(column.cells, r"-?[1-9]\d*(?:[.,]\d*)?(?:[eE][-+]?\d+)?|0").all():
        return None
    if all(map(read_date, column.sample)):
        return None
    numbers = pc.replace_substring(column.cells, ",", ".").cast(pa.float64()).to_numpy()
    if numbers.min() >= 1000 and numbers.max() < 3000:
        return _from_decimal_years(numbers), []
    for low, high, unit, origin, name in _COUNTS:
        if low <= np.median(numbers) <= high and np.abs(numbers).max() <= high:
            # A fraction of a day is seldom given to the second.
            ticks = 1e6 * np.rint(numbers * unit) if unit > 1 else np.rint(numbers * (1e6 * unit))
            note = Note(f"The dates were read as {name}.")
            return np.datetime64(origin) + ticks.astype("m8[us]"), [note]
    return None


def _from_decimal_years(years: Any) -> Any:
    # 1871.01 to 1871.12 are months, and a spreadsheet shows October as 1871.1.
    hundredths = np.round(100 * (years % 1), 6)
    if np.array_equal(np.unique(hundredths), np.arange(1, 13)):
        return from_fields(np.floor(years), hundredths)
    months = np.rint(12 * years)
    if np.abs(12 * years - months).max() < 0.1:
        return from_fields(months // 12, months % 12 + 1)
    start = from_fields(np.floor(years))
    return start + years % 1 * (from_fields(np.floor(years) + 1) - start)
