"""From the options that name a file to a checked series."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pmlei._arrays import Floats
from pmlei._cli.estimate import settings
from pmlei._cli.estimate.source import Source
from pmlei._errors import InputError, Note, SuspectDataWarning
from pmlei._files.reading import roles
from pmlei._files.reading.cells import is_missing
from pmlei._files.reading.dates import as_text
from pmlei._files.reading.netcdf import read_netcdf_series
from pmlei._files.reading.numerals import read_numbers
from pmlei._files.reading.read import is_netcdf, read_table
from pmlei._files.reading.sentinels import sentinel_notes
from pmlei._files.reading.table import Column, Table, listed
from pmlei._series.check import arrange, find_layout
from pmlei._series.layout import Layout, Place
from pmlei._series.series import Series
from pmlei._series.stationarity import with_stationarity_notes
from pmlei._series.time.closures import LONGEST_HOLIDAY, few_enough_for_holidays
from pmlei._series.time.timeline import DuplicateDatesError
from pmlei._series.transforms import TRANSFORMS, takes_returns, transformed

_CREDIT = Note(
    "The example holds daily prices of West Texas Intermediate crude oil, from the U.S. Energy "
    "Information Administration (FRED series DCOILWTICO)."
)
_HOLIDAYS = Note("Days without a price were taken for market holidays; --missing gap keeps them.")


@dataclass(frozen=True)
class Setting:
    """All that the series of one file share."""

    source: Source
    index: Any
    layout: Layout
    place: Place
    notes: tuple[Note, ...]

    def series(self, values: Floats, name: str | None = None) -> Series:
        """One column, checked and transformed. Its notes are its own alone."""
        source, notes = self.source, sentinel_notes(values)
        missing = source.missing or "gap"
        if source.missing is None and takes_returns(source.transform) and self._holidays(values):
            missing, notes = "drop", [*notes, _HOLIDAYS]
        layout = self.layout._replace(notes=tuple(notes))
        series = arrange(
            values,
            layout,
            tail=source.tail,
            missing=missing,
            index=self.index,
            name=name,
            place=self.place,
        )
        if source.transform is not None:
            series = transformed(series, source.transform, self.place)
        return with_stationarity_notes(series, layout.stamps)

    def noting(self, table: Table, unused: set[Column]) -> "Setting":
        if not unused:
            return self
        text = f"Left out as text or row numbers: {listed(table.labels(unused))}."
        return replace(self, notes=(*self.notes, Note(text)))

    def _holidays(self, prices: Floats) -> bool:
        """Whether the missing prices would pass for holidays if their rows were absent."""
        rows = self.layout.rows
        if not self.layout.business_days:
            return False
        if rows is not None and (rows < 0).any():
            return False
        observed = np.flatnonzero(~np.isnan(prices if rows is None else prices[rows]))
        runs = np.diff(observed) - 1
        short = 0 < runs.max(initial=0) <= LONGEST_HOLIDAY
        return short and few_enough_for_holidays(runs.sum(), observed.size)


def load_series(source: Source) -> Series:
    """The one series that `source` names, with notes on all that was assumed in reading it."""
    table, setting, free = open_table(settings.checked(source))
    source, dialect = setting.source, settings.dialect_of(source)
    if source.column is None:
        column = roles.only_data_column(table, dialect, free)
    else:
        column = table.find(source.column)
    alone = set(free) <= {column}
    name = column.name or (None if alone else f"column {table.label(column)}")
    if source.transform is not None:
        name = TRANSFORMS[source.transform] + (f" of {name}" if name else "")
    series = setting.series(read_numbers(table, column, dialect), name)
    return replace(series, notes=(*setting.notes, *series.notes, *_hints(setting, column, free)))


def open_table(source: Source) -> tuple[Table, Setting, list[Column]]:
    """The table, how its rows lie in time, and the columns that have no part yet."""
    file, dialect = str(source.file), settings.dialect_of(source)
    if is_netcdf(file):
        table = read_netcdf_series(file, source.column)
        source = replace(source, column=table.columns[0].name)
    else:
        table = read_table(file, dialect)
    data = None if source.column is None else table.find(source.column)
    labels = None if source.group_by is None else table.find(source.group_by)
    others = [column for column in table.columns if column is not data]
    # Labels such as 2001/02 are not dates. Days that group times of day are.
    if labels is not None and roles.kind_of(labels) == "date":
        with_times = any(roles.kind_of(column) == "time" for column in others)
        others = [column for column in others if with_times or column is not labels]
    dating = roles.Dating()
    if not source.no_dates and len(table.columns) > 1:
        dating = roles.find_dates(table, dialect, source.date_column, others)
    groups = None if labels is None else _labels(table, labels)
    notes = (*[_CREDIT] * source.example, *table.notes, *dating.notes)
    if dating.index is None:
        notes += _undated_notes(table, source)
    setting = make_setting(source, len(table.lines), dating.index, groups, table.place, notes)
    return table, setting, [column for column in others if column not in (labels, *dating.columns)]


def make_setting(
    source: Source, size: int, index: Any, groups: Any, place: Place, notes: tuple[Note, ...]
) -> Setting:
    if index is None:
        settings.refuse_date_options(source, "none were found; see --date-column")
    months = settings.months_of(source)
    try:
        layout = find_layout(size, index, groups, source.missing or "gap", months, place)
    except DuplicateDatesError as error:
        raise InputError(
            f"{error.fact}. Keep one row for each date. Or give --group-by if the file holds "
            "several series, --timezone if the clocks went back, or --no-dates to take the rows "
            "as they come"
        ) from None
    return Setting(source, index, layout, place, (*notes, *layout.notes))


def _undated_notes(table: Table, source: Source) -> tuple[Note, ...]:
    """Without dates, nothing shows the order of the rows or a gap between them."""
    notes = []
    if len(table.columns) > 1 and not source.no_dates:
        text = "No dates were found, so the rows were taken as consecutive; see --date-column."
        notes.append(Note(text))
    if table.empty and source.missing != "drop":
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


def _hints(setting: Setting, column: Column, free: list[Column]) -> list[Note]:
    """Choices that the user is likely to have overlooked."""
    source, hints = setting.source, []
    if "return" in column.name.lower() and source.tail == "upper" and source.transform is None:
        hints.append(Note("The upper tail of returns is the gains; for losses give --tail lower."))
    years = [each.name for each in free if each.name.lower() in ("year", "season")]
    if years and source.group_by is None and setting.index is None:
        text = (
            f"The rows were taken as one stretch. For separate seasons give --group-by {years[0]}."
        )
        hints.append(Note(text))
    return hints
