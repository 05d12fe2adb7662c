"""A file's table, with the dates and groups of its rows: what `read` and `read_table` share."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from pmlei.base import (
    ArgumentError,
    InputError,
    Note,
    SuspectDataWarning,
    check_choice,
    check_flag,
    check_whole,
    spell,
    warn_of,
)
from pmlei.base._origin import GROUP_LEVEL, ORIGIN_KEY, Origin
from pmlei.io._reading import roles
from pmlei.io._reading.cells import is_missing
from pmlei.io._reading.dates import as_text
from pmlei.io._reading.delimiters import ONE_COLUMN, WHITESPACE
from pmlei.io._reading.formats import is_netcdf, read_file
from pmlei.io._reading.netcdf import read_netcdf_series
from pmlei.io._reading.table import Column, Dialect, Table

File = str | os.PathLike[str]
Key = str | int
"""A name, or a position from 1."""
Codes = str | float | Iterable[str | float] | None

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "none": ONE_COLUMN}


@dataclass(frozen=True, kw_only=True)
class Contents:
    file: str
    table: Table
    dialect: Dialect
    chosen: Column | None
    """The data, if the caller or the file says which they are."""
    free: list[Column]
    """The columns that are neither those, nor dates, nor groups."""
    index: Any
    notes: tuple[Note, ...]

    def labelled(self, data: Any, *notes: Note) -> Any:
        """`data`, a pandas object, with what it should remember of the file."""
        origin = Origin(self.file)
        origin.notes = (*self.notes, *notes)
        origin.lines, origin.unit, origin.index = self.table.lines, self.table.unit, self.index
        years = [each.name for each in self.free if each.name.lower() in ("year", "season")]
        if years and self.index.dtype.kind == "i":
            by_year = spell("group_by", years[0])
            text = f"The rows were taken as one stretch. For separate seasons give {by_year}."
            origin.ungrouped_notes = (Note(text),)
        data.attrs[ORIGIN_KEY] = origin
        warn_of(origin.notes)
        return data


def open_contents(
    file: File,
    column: Key | None,
    *,
    group_by: Key | None = None,
    dates: bool = True,
    date_column: Key | None = None,
    **written: Any,
) -> Contents:
    file, column = check_file(file), as_key("column", column)
    dialect = _dialect(column, **written)
    if not check_flag("dates", dates):
        _refuse_date_options(dialect, date_column, f"{spell('dates', False)} was given")
    if is_netcdf(file):
        table = read_netcdf_series(file, column)
        column = table.columns[0].name
    else:
        table = read_file(file, dialect)
    data = None if column is None else table.find(column)
    labels = None if group_by is None else table.find(str(group_by))
    others = [each for each in table.columns if each is not data]
    # Labels such as 2001/02 are not dates. Days that group times of day are.
    if labels is not None and roles.kind_of(labels) == "date":
        with_times = any(roles.kind_of(each) == "time" for each in others)
        others = [each for each in others if with_times or each is not labels]
    dating = roles.Dating()
    if dates and len(table.columns) > 1:
        dating = roles.find_dates(table, dialect, as_key("date_column", date_column), others)
    notes = (*table.notes, *dating.notes)
    if dating.index is None:
        _refuse_date_options(dialect, date_column, f"none were found; see {spell('date_column')}")
        notes += _undated_notes(table, dates)
    return Contents(
        file=file,
        table=table,
        dialect=dialect,
        chosen=data,
        free=[each for each in others if each not in (labels, *dating.columns)],
        index=_index(table, dating.index, labels),
        notes=notes,
    )


def check_file(file: Any) -> str:
    if not isinstance(file, str | os.PathLike):
        raise ArgumentError.of("file", f"must be a path, got {type(file).__name__}")
    return os.fspath(file)


def as_key(name: str, key: Any) -> str | None:
    return key if key is None or isinstance(key, str) else str(check_whole(name, key, 1))


def as_codes(na_values: Codes) -> tuple[str, ...]:
    given = [na_values] if isinstance(na_values, str | Real) else na_values
    return () if given is None else tuple(map(str, given))  # type: ignore[arg-type]


def _dialect(
    column: str | None,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip: int | None = None,
    sheet: Key | None = None,
    na_values: Codes = None,
    day_first: bool | None = None,
    date_format: str | None = None,
    timezone: str | None = None,
    encoding: str | None = None,
) -> Dialect:
    mark = None if delimiter is None else _DELIMITERS.get(str(delimiter).lower(), str(delimiter))
    if mark is not None and (len(mark) != 1 or mark in '"\r\n'):
        raise ArgumentError.of(
            "delimiter", f"must be one character, tab, space or none, got {delimiter!r}"
        )
    return Dialect(
        encoding=encoding,
        delimiter=mark,
        decimal=None if decimal is None else check_choice("decimal", decimal, (".", ",")),
        skip=None if skip is None else check_whole("skip", skip, 0),
        sheet=as_key("sheet", sheet),
        na_values=as_codes(na_values),
        day_first=None if day_first is None else check_flag("day_first", day_first),
        date_format=date_format,
        timezone=timezone,
        wanted=column,
    )


def _refuse_date_options(dialect: Dialect, date_column: Key | None, cause: str) -> None:
    given = {name: getattr(dialect, name) for name in ("day_first", "date_format", "timezone")}
    for name, value in ({"date_column": date_column} | given).items():
        if value is not None:
            raise ArgumentError.of(name, f"needs dates, but {cause}")


def _index(table: Table, dates: Any, labels: Column | None) -> Any:
    import pandas as pd

    index = (
        pd.RangeIndex(len(table.lines)) if dates is None else pd.DatetimeIndex(dates, name="date")
    )
    if labels is None:
        return index
    return pd.MultiIndex.from_arrays(
        [_labels(table, labels), index], names=[GROUP_LEVEL, index.name]
    )


def _undated_notes(table: Table, dates: bool) -> tuple[Note, ...]:
    """Without dates, nothing shows the order of the rows or a gap between them."""
    notes = []
    if len(table.columns) > 1 and dates:
        see = spell("date_column")
        text = f"No dates were found, so the rows were taken as consecutive; see {see}."
        notes.append(Note(text))
    if table.empty:
        text = (
            f"Empty {table.unit}s were skipped: {len(table.empty):,}, the first at {table.unit} "
            f"{table.empty[0]}. If they are missing values, write NA in them to keep their place."
        )
        notes.append(Note(text, SuspectDataWarning))
    return tuple(notes)


def _labels(table: Table, column: Column) -> Any:
    labels = as_text(column)
    # NA may be North America, but among numbers it is missing.
    numeric = roles.kind_of(column) != "text"
    for row, label in enumerate(labels):
        if not label or (numeric and is_missing(label)):
            raise InputError(f"{table.place(row)} has no label in column {table.label(column)!r}")
    return np.array(labels, dtype=object)
