"""Find the columns that date the rows, and read them."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from pmlei.base import InputError, Note, spell
from pmlei.base._display import listed
from pmlei.io._reading import date_parts
from pmlei.io._reading.columns import kind_of
from pmlei.io._reading.date_text import read_date
from pmlei.io._reading.dates import in_zone, read_dates
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.table import Column, Table, matches, parse_distinct
from pmlei.io._reading.zones import ZONE, utc_offset, with_offsets

_DATE_NAME = re.compile(
    r"(?:.*[ _.])?(?:date|datum|fecha|date.?time|time.?stamp)(?:[ _.(].*)?", re.I
)
_ZONE_NAME = re.compile(r"(?:.*[ _.])?(?:tz|(?:time.?)?zone|utc.?offset)(?:[ _.].*)?", re.I)
# A spreadsheet's day numbers, and seconds down to nanoseconds since 1970.
_COUNTED_TIME = re.compile(r"(?:[2-5]\d{4}|1(?:\d{3}){3,6})(?:[.,]\d+)?")


class Dates(NamedTuple):
    index: Any = None
    columns: tuple[Column, ...] = ()
    notes: tuple[Note, ...] = ()


def find_dates(table: Table, options: ReadOptions, columns: list[Column]) -> Dates:
    """The dates in the columns that `options` names, or else in whichever `columns` hold some."""
    chosen = _chosen_columns(table, options.date_column or ())
    zones = [each for each in chosen[1:] if _holds_zones(each)]
    chosen = [each for each in chosen if each not in zones]
    if len(chosen) > 1:
        dates = _from_chosen(table, options, chosen)
    elif column := (chosen[0] if chosen else _likeliest(options, columns)):
        dates = _from_column(table, options, column, columns)
        if not chosen and sum(map(_holds_dates, columns)) > 1:
            note = Note(f"The dates are those of column {table.label(column)!r}.")
            dates = dates._replace(notes=(*dates.notes, note))
    elif parts := date_parts.find_parts(table, columns):
        dates = _from_parts(table, parts)
    else:
        return Dates()
    dates = _with_zone_column(table, dates, zones or _zone_columns(table, dates, columns))
    if options.timezone is not None:
        return dates._replace(index=in_zone(table, dates.index, options.timezone))
    unread = [each for each in columns if _ZONE_NAME.fullmatch(each.name)]
    if unread and _has_time_of_day(dates.index) and getattr(dates.index, "tz", None) is None:
        text = f"Column {unread[0].name!r} holds no known time zone; see {spell('timezone')}."
        return dates._replace(notes=(*dates.notes, Note(text)))
    return dates


def _chosen_columns(table: Table, keys: tuple[str, ...]) -> list[Column]:
    names = {column.name.casefold() for column in table.columns}
    if len(keys) == 1 and keys[0].casefold() not in names:
        keys = tuple(key.strip() for key in keys[0].split(","))
    columns = [table.find(key, "date_column") for key in keys]
    if len(set(columns)) < len(columns):
        raise InputError.of("date_column", "names one column twice")
    return columns


def _likeliest(options: ReadOptions, columns: list[Column]) -> Column | None:
    # The dates proper vary the most, and not so the day of the export or a season's label.
    found = filter(_holds_dates, columns)
    column = max(found, key=lambda each: len(set(each.texts(slice(1000)))), default=None)
    if column is None and options.date_format is not None:
        column = next((each for each in columns if kind_of(each) in ("text", "time")), None)
        if column is None:
            raise InputError.of(
                "date_format", f"needs {spell('date_column')} here, as no column is plainly dates"
            )
    return column


def _holds_dates(column: Column) -> bool:
    kind, sample = kind_of(column), column.sample
    named = _DATE_NAME.fullmatch(column.name) is not None
    if kind not in ("number", "text"):
        return kind == "date"
    if kind == "text":
        return named and all(re.search(r"\d", cell) for cell in sample)
    # A station's number may read as a date but never changes, and a month that repeats is a label.
    changing = sample if all(len(cell) >= 8 for cell in sample) else column.texts(slice(2))
    if len(set(changing)) > 1 and all(map(read_date, sample)):
        return True
    if column.name.lower() in ("time", "epoch"):
        return bool(sample) and all(map(_COUNTED_TIME.fullmatch, sample))
    return named and bool(sample) and all(re.match(r"\d{4}", cell) for cell in sample)


def _from_chosen(table: Table, options: ReadOptions, columns: list[Column]) -> Dates:
    first, *rest = columns
    whole_dates = first.is_dates or (bool(first.sample) and all(map(read_date, first.sample)))
    if options.date_format or (whole_dates and list(map(kind_of, rest)) == ["time"]):
        index, notes = read_dates(table, _joined(table, columns), options)
    elif whole_dates or _holds_dates(first):
        days, notes = read_dates(table, first, options)
        parts = date_parts.assign_parts(rest, date_parts.PARTS[3:])
        index, _ = date_parts.read_parts(table, parts, days)
    else:
        return _from_parts(table, date_parts.assign_parts(columns, date_parts.PARTS))
    return Dates(index, tuple(columns), tuple(notes))


def _from_column(table: Table, options: ReadOptions, day: Column, columns: list[Column]) -> Dates:
    others = [each for each in columns if each is not day]
    start = day.texts(slice(1000))
    # Unless a date repeats, a time beside it is something like the hour of the day's peak.
    repeats, timed = len(set(start)) < len(start), any(":" in cell for cell in start)
    times = [each for each in others if repeats and not timed and kind_of(each) == "time"][:1]
    index, notes = read_dates(table, _joined(table, [day, *times]) if times else day, options)
    needs_time = repeats and index.dtype.kind == "M" and not _has_time_of_day(index)
    if parts := date_parts.find_time_parts(table, others, day) if needs_time else {}:
        index, _ = date_parts.read_parts(table, parts, index)
    redundant = date_parts.plainly_named_parts(others)
    return Dates(index, (day, *times, *parts.values(), *redundant.values()), tuple(notes))


def _from_parts(table: Table, parts: date_parts.Parts) -> Dates:
    index, notes = date_parts.read_parts(table, parts)
    if len(parts) > 1 and date_parts.plainly_named_parts([*parts.values()]) != parts:
        labels = listed([table.label(column) for column in parts.values()])
        notes.insert(0, Note(f"Columns {labels} were read as the {', '.join(parts)}."))
    return Dates(index, tuple(parts.values()), tuple(notes))


def _joined(table: Table, columns: list[Column]) -> Column:
    cells = pc.binary_join_element_wise(*(each.as_text().cells for each in columns), " ")
    return Column(table.label(columns[0]), cells)


def _has_time_of_day(dates: Any) -> bool:
    return dates.dtype.kind == "M" and not pd.DatetimeIndex(dates).is_normalized


def _holds_zones(column: Column) -> bool:
    known = sum(re.fullmatch(ZONE, cell.lower()) is not None for cell in column.sample)
    return column.is_text and 2 * known > len(column.sample)


def _zone_columns(table: Table, dates: Dates, columns: list[Column]) -> list[Column]:
    """Under a name that says so, or as text next to the times. WEST may be a label otherwise."""
    after = table.columns[max(map(table.columns.index, dates.columns)) + 1 :][:1]
    return [
        each
        for each in columns
        if (_ZONE_NAME.fullmatch(each.name) or (each in after and kind_of(each) == "text"))
        and _holds_zones(each)
        and _has_time_of_day(dates.index)
    ]


def _with_zone_column(table: Table, dates: Dates, zones: list[Column]) -> Dates:
    if not zones or getattr(dates.index, "tz", None) is not None:
        return dates._replace(columns=(*dates.columns, *zones))
    column = zones[0]
    if not (known := matches(column.cells, f"(?i:{ZONE})")).all():
        fault = table.describe(column, int(known.argmin()))
        raise InputError(f"{fault}, which is not a known time zone", argument="date_column")
    offsets = parse_distinct(column.cells.combine_chunks(), utc_offset)
    note = Note(f"The time zones are those of column {table.label(column)!r}.")
    index = with_offsets(np.asarray(dates.index), offsets)
    return Dates(index, (*dates.columns, column), (*dates.notes, note))
