"""Tell the columns of data from those of labels and row numbers."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from pmlei.base import InputError, spell
from pmlei.base._display import listed
from pmlei.io._reading.cells import MISSING_WORDS, kind_of_cell
from pmlei.io._reading.date_parts import plainly_named_parts
from pmlei.io._reading.numbers import read_numbers
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.table import Column, Table, is_among


def data_columns(table: Table, options: ReadOptions, columns: list[Column]) -> list[Column]:
    """Those of `columns` that hold numbers, or nothing, and do not count the rows."""
    if len(table.columns) == 1 and columns:
        return columns
    numeric = [each for each in columns if kind_of(each, options.na_values) in ("number", "empty")]
    if len(numeric) > 1 and not table.columns[0].name and table.columns[1].name:
        numeric = [column for column in numeric if column is not table.columns[0]]
    labels = plainly_named_parts(numeric).values()
    data = [
        column
        for column in numeric
        if column not in labels and not _counts_rows(table, column, options)
    ]
    # Beside numbers, true and false are more likely flags on them.
    if not (data := data or [each for each in columns if kind_of(each) == "event"]):
        names = listed(table.labels(table.columns))
        raise InputError(
            f"no column holds the numbers of a series, among {names}; see {spell('column')}",
            argument="column",
        )
    return data


def read_values(table: Table, column: Column, options: ReadOptions) -> Any:
    """Numbers, or true and false."""
    if kind_of(column, options.na_values) != "event":
        return read_numbers(table, column, options)
    absent = is_among(column.cells, MISSING_WORDS | set(map(str.lower, options.na_values)))
    if not (known := absent | is_among(column.cells, ["true", "false"])).all():
        fault = table.describe(column, int(known.argmin()))
        raise InputError(f"{fault}, which is neither true nor false", argument="na_values")
    return pd.arrays.BooleanArray(is_among(column.cells, ["true"]), absent)


def only_data_column(table: Table, options: ReadOptions, columns: list[Column]) -> Column:
    found = data_columns(table, options, columns)
    if len(found) > 1:
        found = [column for column in found if _varies(column)] or found
    if len(found) > 1:
        names = listed(table.labels(found))
        raise InputError(
            f"several columns could be the data: {names}. Choose one with {spell('column')}, "
            f"or use {spell('read_table')}",
            argument="column",
        )
    return found[0]


def kind_of(column: Column, na_values: tuple[str, ...] = ()) -> str:
    """What most cells are: "number", "date", "time", "event", "text" or "empty"."""
    if not column.is_text:
        return "date" if column.is_dates else "number"
    kinds = [kind_of_cell(cell) for cell in column.sample if cell not in na_values]
    most = (
        kind for kind in ("number", "date", "time", "event") if 2 * kinds.count(kind) >= len(kinds)
    )
    return next(most, "text") if kinds else "empty"


def _varies(column: Column) -> bool:
    if len(set(column.sample)) != 1:
        return bool(column.sample)
    if not column.is_text:
        return bool(np.fmin.reduce(column.cells) < np.fmax.reduce(column.cells))
    others = column.cells.filter(pc.not_equal(column.cells, column.sample[0]))
    return not is_among(others, MISSING_WORDS).all()


def _counts_rows(table: Table, column: Column, options: ReadOptions) -> bool:
    """Whether it moves by one step from nearly each row to the next, as hours within a group do.

    Its other moves are whole numbers of steps, unlike those of data that were filled in by lines.
    """
    with suppress(InputError), np.errstate(invalid="ignore"):
        start = Column(column.name or "unnamed", column.cells[:1000], column.stored_numbers)
        steps = np.diff(read_numbers(table, start, options))
        if steps.size > 1 and (usual := np.median(steps)):
            is_usual = np.isclose(steps, usual, rtol=0.02, atol=0)
            if is_usual.mean() >= 0.8:
                moves = steps[~is_usual]
                counts = moves / steps[is_usual].mean()
                astray = (abs(counts - counts.round()) > 0.1) & (moves != moves.round())
                return bool(astray.sum() <= 2)
    return False
