"""What every kind of file is read into."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pmlei.base import Bools, Note
from pmlei.base._numbers import as_floats
from pmlei.io._reading.cells import MISSING_WORDS, is_missing
from pmlei.io._reading.choosing import choose

_SAMPLE_SIZE = 60
_BATCH_SIZE = 1 << 18


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    """Empty if the file gives none."""
    cells: Any
    """Trimmed text as an Arrow chunked array, or else an array of floats or an index of dates."""
    stored_numbers: Bools | None = None
    """Which cells of text a workbook held as numbers, so that their point is a decimal point."""

    @property
    def is_text(self) -> bool:
        return isinstance(self.cells, pa.ChunkedArray)

    @property
    def is_dates(self) -> bool:
        return isinstance(self.cells, pd.Index)

    def texts(self, rows: slice) -> list[str]:
        """A few cells, as text."""
        if self.is_text:
            return list(self.cells[rows].to_pylist())
        if self.is_dates:
            return [str(stamp).removesuffix(" 00:00:00") for stamp in self.cells[rows]]
        return [str(number).removesuffix(".0") for number in self.cells[rows]]

    def as_text(self) -> "Column":
        if self.is_text:
            return self
        codes, distinct = pd.factorize(self.cells, use_na_sentinel=False)
        texts = pa.array(Column("", distinct).texts(slice(None)), pa.string())
        return Column(self.name, pa.chunked_array([texts.take(codes)]))

    def batches(self) -> Iterator[tuple[slice, Any]]:
        """Rows and their text, few enough at a time that working on them takes little memory."""
        for start in range(0, len(self.cells), _BATCH_SIZE):
            rows = slice(start, start + _BATCH_SIZE)
            yield rows, pa.concat_arrays(self.cells[rows].chunks)

    @cached_property
    def sample(self) -> list[str]:
        """Cells from all along the column that are not missing."""
        rows = np.arange(0, len(self.cells), max(1, len(self.cells) // _SAMPLE_SIZE))
        if self.is_text and self.cells.num_chunks > 1:
            # Arrow would join the chunks before it took from them.
            texts = [self.cells[row].as_py() for row in rows]
        else:
            texts = Column("", self.cells.take(rows)).texts(slice(None))
        if sample := [cell for cell in texts if not is_missing(cell)]:
            return sample
        absent = is_among(self.cells, MISSING_WORDS) if self.is_text else pd.isna(self.cells)
        rows = np.flatnonzero(~absent)[: 2 * _SAMPLE_SIZE]
        return Column("", self.cells.take(rows)).texts(slice(None))


@dataclass(frozen=True, kw_only=True, eq=False)
class Table:
    columns: list[Column]
    lines: Sequence[int]
    """Where each row stands in the file, from 1."""
    empty: Sequence[int] = ()
    """Where empty rows were skipped between them."""
    unit: str = "row"
    delimiter: str | None = None
    notes: tuple[Note, ...] = ()

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def label(self, column: Column) -> str:
        """The column's name, or else its position."""
        return column.name or str(self.columns.index(column) + 1)

    def labels(self, columns: Iterable[Column]) -> list[str]:
        """The labels of `columns`, in the table's order."""
        wanted = set(columns)
        return [each.name or str(i) for i, each in enumerate(self.columns, 1) if each in wanted]

    def describe(self, column: Column, row: int) -> str:
        """Words for a cell that is at fault."""
        (text,) = column.texts(slice(row, row + 1))
        shown = text if len(text) <= 40 else f"{text[:40]}..."
        named = repr(column.name) if column.name else self.label(column)
        return f"{self.place(row)} has {shown!r} in column {named}"

    def find(self, name: str, argument: str) -> Column:
        names = [column.name for column in self.columns]
        return self.columns[choose(name, names, "column", argument)]


def typed_column(name: str, values: Any) -> Column:
    """A column from an array. Floats keep their precision."""
    if values.ndim == 1 and not np.ma.isMaskedArray(values):
        if values.dtype.kind == "f":
            return Column(name, values)
        if values.dtype.kind == "M":
            return Column(name, pd.DatetimeIndex(values))
    if values.ndim == 1 and values.dtype.kind in "USOb":
        cells = (values.astype(str) if values.dtype.kind == "S" else values).tolist()
        texts = pa.array(("" if cell is None else str(cell).strip() for cell in cells), pa.string())
        return Column(name, pa.chunked_array([texts]))
    return Column(name, as_floats(values, f"column {name!r}" if name else "the data"))


def matches(cells: Any, pattern: str) -> Bools:
    """Which of these Arrow strings fit `pattern` from end to end."""
    return np.asarray(pc.match_substring_regex(cells, f"^(?:{pattern})$"))


def is_among(cells: Any, words: Iterable[str]) -> Bools:
    """Which of these Arrow strings are one of the lower-case `words`, in any letter case."""
    return np.asarray(pc.is_in(pc.utf8_lower(cells), pa.array(words, pa.string())))


def parse_distinct(cells: Any, parse: Any, dtype: Any = float) -> Any:
    """`parse` of each of these Arrow strings, called once for each distinct one."""
    coded = cells.dictionary_encode()
    parsed = np.array([parse(cell) for cell in coded.dictionary.to_pylist()], dtype)
    return parsed[np.asarray(coded.indices)]
