"""A file's table, with the dates and groups of its rows: what `read` and `read_table` share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pmlei.base import InputError, Note, SuspectDataWarning, spell, warn_of
from pmlei.base._labels import is_date_as_text
from pmlei.base._origin import GROUP_LEVEL, ORIGIN_KEY, Origin
from pmlei.io._reading.cells import MISSING_WORDS
from pmlei.io._reading.columns import kind_of
from pmlei.io._reading.date_columns import Dates, find_dates
from pmlei.io._reading.formats import is_netcdf
from pmlei.io._reading.options import DATE_OPTIONS, ReadOptions
from pmlei.io._reading.readers import read_file
from pmlei.io._reading.table import Column, Table, is_among


@dataclass(frozen=True, kw_only=True)
class DataFile:
    path: str
    table: Table
    chosen: Column | None
    """The data, if the caller or the file says which they are."""
    others: list[Column]
    """The columns that are neither those, nor dates, nor groups."""
    index: Any
    notes: tuple[Note, ...]
    only_dates: bool
    """Whether the file holds nothing else, as a list of events does."""

    def with_origin(self, data: Any, *notes: Note) -> Any:
        """`data`, a pandas object, with what it should remember of the file."""
        origin = Origin(self.path)
        origin.notes = (*self.notes, *notes)
        origin.lines, origin.unit, origin.index = self.table.lines, self.table.unit, self.index
        years = [each.name for each in self.others if each.name.lower() in ("year", "season")]
        if years and self.index.dtype.kind == "i":
            by_year = spell("group_by", years[0])
            text = f"The rows were taken as one stretch. For separate seasons give {by_year}."
            origin.ungrouped_notes = (Note(text),)
        data.attrs[ORIGIN_KEY] = origin
        warn_of(origin.notes)
        return data


@contextmanager
def open_data_file(path: str, options: ReadOptions) -> Iterator[DataFile]:
    try:
        yield _data_file(path, options)
    except MemoryError as error:
        raise InputError(f"there is not enough memory to read {path}", argument="file") from error
    except InputError as error:
        error.argument = error.argument or "file"
        raise


def _data_file(path: str, options: ReadOptions) -> DataFile:
    table, data, labels = read_file(path, options), None, None
    if is_netcdf(path):
        data = table.columns[0]
    elif options.column is not None:
        data = table.find(options.column, "column")
    if options.group_by is not None:
        labels = table.find(options.group_by, "group_by")
    if labels is not None and labels is data:
        raise InputError.of("group_by", "names the column of the data")
    others = [each for each in table.columns if each is not data]
    # Labels such as 2001/02 are not dates. Days that group times of day are.
    if labels is not None and kind_of(labels) == "date":
        with_times = any(kind_of(each) == "time" for each in others)
        others = [each for each in others if with_times or each is not labels]
    dates = Dates()
    no_values = data is None and all(kind_of(each) in ("date", "time") for each in table.columns)
    if options.dates and (len(table.columns) > 1 or no_values):
        dates = find_dates(table, options, others)
    if data in dates.columns:
        raise InputError.of("date_column", "names the column of the data")
    notes = (*table.notes, *dates.notes)
    if dates.index is None:
        notes += _undated_notes(table, options)
    taken = {labels, *dates.columns}
    return DataFile(
        path=path,
        table=table,
        chosen=data,
        others=[each for each in others if each not in taken],
        index=_index(table, dates.index, labels),
        notes=notes,
        only_dates=no_values and labels is None and dates.index is not None,
    )


def _index(table: Table, dates: Any, labels: Column | None) -> Any:
    index = pd.RangeIndex(len(table.lines))
    if dates is not None:
        index = (dates if isinstance(dates, pd.Index) else pd.DatetimeIndex(dates)).rename("date")
    if labels is None:
        return index
    return pd.MultiIndex.from_arrays(
        [_labels(table, labels), index], names=[GROUP_LEVEL, index.name]
    )


def _undated_notes(table: Table, options: ReadOptions) -> tuple[Note, ...]:
    """Without dates, nothing shows the order of the rows or a gap between them."""
    see, notes = spell("date_column"), []
    for name in DATE_OPTIONS:
        if getattr(options, name) is not None:
            raise InputError.of(name, f"needs dates, but none were found; see {see}")
    if len(table.columns) > 1 and options.dates:
        text = f"No dates were found, so the rows were taken as consecutive; see {see}."
        if unread := next(filter(_seems_dated, table.columns), None):
            text += (
                f" Column {table.label(unread)!r} seems to hold some; see {spell('date_format')}."
            )
        notes.append(Note(text, SuspectDataWarning if unread else None))
    if table.empty:
        text = (
            f"Empty {table.unit}s were skipped: {len(table.empty):,}, the first at {table.unit} "
            f"{table.empty[0]}. If they are missing values, write NA in them to keep their place."
        )
        notes.append(Note(text, SuspectDataWarning))
    return tuple(notes)


def _seems_dated(column: Column) -> bool:
    return kind_of(column) == "text" and all(map(is_date_as_text, column.sample))


def _labels(table: Table, column: Column) -> Any:
    cells = column.as_text().cells
    # NA may be North America, but among numbers it is missing.
    absent = is_among(cells, [""] if kind_of(column) == "text" else MISSING_WORDS)
    if absent.any():
        place = table.place(int(absent.argmax()))
        raise InputError(
            f"{place} has no label in column {table.label(column)!r}", argument="group_by"
        )
    coded = cells.combine_chunks().dictionary_encode()
    return np.array(coded.dictionary.to_pylist(), object)[coded.indices]
