"""Tell the columns of dates, row names and data apart."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from pmlei.base import InputError, Note, spell
from pmlei.base._display import listed
from pmlei.io._reading.cells import is_missing, is_number
from pmlei.io._reading.date_parts import complete, from_parts, with_century
from pmlei.io._reading.date_text import looks_like_date, looks_like_time, read_date
from pmlei.io._reading.dates import as_text, in_zone, read_dates
from pmlei.io._reading.numerals import read_numbers
from pmlei.io._reading.table import Column, Dialect, Table

_SAMPLE = 60
_DATE_NAME = re.compile(
    r"(?:.*[ _.])?(?:date|datum|fecha|date.?time|time.?stamp)(?:[ _.(].*)?", re.I
)
# A spreadsheet's day numbers, and seconds or milliseconds since 1970.
_COUNTED_TIME = re.compile(r"(?:[2-5]\d{4}|1\d{9}|1\d{12})(?:[.,]\d+)?")
_PART_NAMES = {
    "year": ("year", "yr", "yyyy", "jahr"),
    "month": ("month", "mon", "mo", "monat"),
    "day": ("day", "dy", "dd", "tag"),
    "hour": ("hour", "hr", "hh", "stunde"),
    "minute": ("minute", "mi"),
    "second": ("second", "sec", "ss"),
}


class Dating(NamedTuple):
    index: Any = None
    columns: tuple[Column, ...] = ()
    notes: tuple[Note, ...] = ()


def find_dates(table: Table, dialect: Dialect, named: str | None, free: list[Column]) -> Dating:
    """The dates in the column `named`, or else in whichever of the `free` columns hold some."""
    if named is None:
        # The dates proper vary the most, and not so the day of the export or a season's label.
        found = filter(holds_dates, free)
        column = max(found, key=lambda each: len(set(each.cells[:1000])), default=None)
    else:
        column = table.find(named)
    if column is None and dialect.date_format is not None:
        column = next((each for each in free if kind_of(each) in ("text", "time")), None)
        if column is None:
            raise InputError.of(
                "date_format", f"needs {spell('date_column')} here, as no column is plainly dates"
            )
    dating = (
        _from_part_columns(table, free)
        if column is None
        else _from_column(table, column, dialect, free)
    )
    if dating.index is None or dialect.timezone is None:
        return dating
    return dating._replace(index=in_zone(table, dating.index, dialect.timezone))


def data_columns(table: Table, dialect: Dialect, free: list[Column]) -> list[Column]:
    """Those of the `free` columns that hold numbers, or nothing, and do not count the rows."""
    if len(table.columns) == 1:
        return free
    numeric = [column for column in free if kind_of(column, dialect) in ("number", "empty")]
    if len(numeric) > 1 and not table.columns[0].name and table.columns[1].name:
        numeric = [column for column in numeric if column is not table.columns[0]]
    labels = [part for part in _part_columns(numeric).values() if _is_whole(part)]
    data = [
        column
        for column in numeric
        if column not in labels and not _counts_rows(table, column, dialect)
    ]
    if not data:
        names = listed(table.labels(table.columns))
        raise InputError(
            f"no column holds the numbers of a series, among {names}; see {spell('column')}"
        )
    return data


def only_data_column(table: Table, dialect: Dialect, free: list[Column]) -> Column:
    found = data_columns(table, dialect, free)
    if len(found) > 1:
        found = [column for column in found if _varies(column)] or found
    if len(found) > 1:
        names = listed(table.labels(found))
        raise InputError(
            f"several columns could be the data: {names}. Choose one with {spell('column')}, "
            f"or use {spell('read_table')}"
        )
    return found[0]


def kind_of(column: Column, dialect: Dialect | None = None) -> str:
    """What most cells are: "number", "date", "time", "text" or "empty"."""
    if not column.is_text:
        return "date" if column.cells.dtype.kind == "M" else "number"
    sample = [cell for cell in _sample(column) if not dialect or cell not in dialect.na_values]
    tests = {"number": is_number, "date": looks_like_date, "time": looks_like_time}
    most = (kind for kind, test in tests.items() if 2 * sum(map(test, sample)) >= len(sample))
    return next(most, "text") if sample else "empty"


def holds_dates(column: Column) -> bool:
    kind, named = kind_of(column), _DATE_NAME.fullmatch(column.name) is not None
    if kind not in ("number", "text"):
        return kind == "date"
    sample = _sample(column)
    if kind == "text":
        return named and all(re.search(r"\d", cell) for cell in sample)
    # A station's number may read as a date but never changes, and a month that repeats is a label.
    changing = sample if all(len(cell) >= 8 for cell in sample) else column.cells[:2]
    if len(set(changing)) > 1 and all(map(read_date, sample)):
        return True
    if column.name.lower() in ("time", "epoch"):
        return bool(sample) and all(map(_COUNTED_TIME.fullmatch, sample))
    return named and bool(sample) and all(re.match(r"\d{4}", cell) for cell in sample)


def _sample(column: Column) -> list[str]:
    """Cells from all along the column that are not missing."""
    for stride in (max(1, len(column.cells) // _SAMPLE), 1):
        cells = as_text(Column("", column.cells[::stride]))
        if sample := [cell for cell in cells if not is_missing(cell)]:
            return sample[: 2 * _SAMPLE]
    return []


def _varies(column: Column) -> bool:
    if not column.is_text:
        return bool(np.fmin.reduce(column.cells) < np.fmax.reduce(column.cells))
    return sum(not is_missing(cell) for cell in set(column.cells)) > 1


def _counts_rows(table: Table, column: Column, dialect: Dialect) -> bool:
    """Whether it moves by one step from nearly each row to the next, as hours within a group do."""
    with suppress(InputError), np.errstate(invalid="ignore"):
        start = Column(column.name or "unnamed", column.cells[:1000])
        steps = np.diff(read_numbers(table, start, dialect))
        if steps.size > 1 and (usual := np.median(steps)):
            return bool(np.isclose(steps, usual, rtol=0.02, atol=0).mean() >= 0.8)
    return False


def _from_column(table: Table, column: Column, dialect: Dialect, free: list[Column]) -> Dating:
    used: tuple[Column, ...] = (column,)
    times = [each for each in free if each is not column and kind_of(each) == "time"]
    # Unless a date repeats, a time beside it is something like the hour of the day's peak.
    repeats = len(set(column.cells[:1000])) < len(column.cells[:1000])
    if times and repeats:
        cells = [f"{day} {time}" for day, time in zip(as_text(column), times[0].cells, strict=True)]
        column, used = Column(table.label(column), cells), (column, times[0])
    index, notes = read_dates(table, column, dialect)
    parts = _part_columns([each for each in free if each not in used])
    if repeats and not times and "hour" in parts:
        later = index + (_seconds(table, parts) * 1e6).astype("m8[us]")
        index = complete(table, parts["hour"], later, "is not an hour")
    if sum(map(holds_dates, free)) > 1:
        notes.append(Note(f"The dates are those of column {table.label(used[0])!r}."))
    redundant = [each for each in parts.values() if _is_whole(each)]
    return Dating(index, (*used, *redundant), tuple(notes))


def _part_columns(free: list[Column]) -> dict[str, Column]:
    return {
        part: column
        for part, names in _PART_NAMES.items()
        for column in free
        if column.name.lower() in names and kind_of(column) == "number"
    }


def _is_whole(column: Column) -> bool:
    return all(cell.isdecimal() for cell in _sample(column))


def _seconds(table: Table, parts: dict[str, Column]) -> Any:
    lengths = {"hour": 3600, "minute": 60, "second": 1}
    given = {part: read_numbers(table, parts[part], Dialect()) for part in lengths if part in parts}
    if "hour" in given and given["hour"].max() >= 100:
        given["hour"], given["minute"] = np.divmod(given["hour"], 100)  # 1430 is 14:30.
    return sum(lengths[part] * numbers for part, numbers in given.items())


def _from_part_columns(table: Table, free: list[Column]) -> Dating:
    """Columns named year, month, day and so on, for as long as none is left out."""
    found, parts = _part_columns(free), {}
    for part in _PART_NAMES:
        if part not in found or not _is_whole(found[part]):
            break
        parts[part] = found[part]
    if not parts:
        return Dating()
    calendar = {part: read_numbers(table, parts[part], Dialect()) for part in list(parts)[:3]}
    if len(calendar) > 1 and calendar["year"].max() < 100 and calendar["year"].min() == 0:
        calendar["year"] = with_century(calendar["year"])
    index = from_parts(**calendar, seconds=_seconds(table, parts))
    # Years or months that repeat are labels, and leave the rows' order to the file.
    if len(parts) < 3 and np.unique(index).size < index.size:
        return Dating()
    if np.isnat(index).any():
        row = int(np.isnat(index).argmax())
        spelled = ", ".join(f"{part} {column.cells[row]}" for part, column in parts.items())
        raise InputError(
            f"{table.place(row)} has {spelled}, which is not a date; see {spell('dates', False)}"
        )
    return Dating(index, tuple(parts.values()))
