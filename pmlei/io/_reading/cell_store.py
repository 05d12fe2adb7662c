"""Cells of text, turned from rows into columns."""

from typing import Any

import numpy as np
import pyarrow as pa

from pmlei.io._reading.cells import Cells, StoredNumber
from pmlei.io._reading.table import Column

_BATCH_CELLS = 1 << 18


def every(cells: Any, position: int, width: int) -> Any:
    """One column of an Arrow array that holds whole rows."""
    return cells.take(np.arange(position, len(cells), width))


class CellStore:
    """Takes cells row by row and keeps them in Arrow columns, at a tenth of Python's memory."""

    def __init__(self, width: int, *, from_workbook: bool) -> None:
        self._width, self._strings, self._arrays = width, Cells(), list[Any]()
        self._chunks: list[list[Any]] = [[] for _ in range(width)]
        self._stored_numbers = bytearray() if from_workbook else None

    def extend(self, cells: Cells) -> None:
        self._strings += cells
        if len(self._strings) >= _BATCH_CELLS:
            self.extend_arrow()

    def extend_arrow(self, *arrays: Any) -> None:
        if self._stored_numbers is not None:
            self._stored_numbers.extend(isinstance(cell, StoredNumber) for cell in self._strings)
        self._arrays += [pa.array(self._strings, pa.string()), *arrays]
        self._strings = []
        # In a wide table, short chunks would take more memory than their cells.
        if sum(map(len, self._arrays)) >= 1000 * self._width:
            self._transpose()

    def columns(self, names: Cells) -> list[Column]:
        self.extend_arrow()
        self._transpose()
        stored = None if self._stored_numbers is None else np.frombuffer(self._stored_numbers, bool)
        return [
            Column(
                name,
                pa.chunked_array(self._chunks[i], pa.string()),
                None if stored is None else stored[i :: self._width],
            )
            for i, name in enumerate(names)
        ]

    def _transpose(self) -> None:
        cells, self._arrays = pa.concat_arrays(self._arrays or [pa.array([], pa.string())]), []
        for i, chunks in enumerate(self._chunks if len(cells) else ()):
            chunks.append(every(cells, i, self._width))
