"""Rows of cells, from text or a worksheet, gathered into named columns."""

import re
from array import array
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pmlei.base import InputError, Note, SuspectDataWarning, spell
from pmlei.io._reading.cell_store import CellStore, every
from pmlei.io._reading.cells import Cells, filled_width, is_missing, is_value
from pmlei.io._reading.date_text import looks_like_date, read_date
from pmlei.io._reading.header import find_header, holds_values, is_comment, is_next_header
from pmlei.io._reading.limits import check_cells
from pmlei.io._reading.options import WHITESPACE, ReadOptions
from pmlei.io._reading.table import Column, Table, matches

Row = tuple[int, Cells]
"""A row's number in the file, and its trimmed cells."""

_ROWS_SAMPLED = 300
_CELLS_SAMPLED = 2_000_000
_MAX_PREAMBLE = 200_000
_MAX_FOOTER = 20
_MAX_TOTALS = 6
_SUMMARIES = re.compile(
    r"(?:(?:grand )?totals?|sum|count|mean|average|median|(?:min|max)(?:imum)?|std|std? ?dev):?"
)
_NUMERIC_STARTS = "-+.0123456789"


class TableBuilder:
    """Finds the header in the first `rows`, then takes the rest of the table piece by piece."""

    def __init__(
        self, rows: Iterator[Row], options: ReadOptions, unit: str, delimiter: str | None = None
    ) -> None:
        head = _head(rows)
        header = find_header([row for _, row in head], options, by_spaces=delimiter == WHITESPACE)
        self.width, self.first_line = len(header.names), head[header.start][0]
        self.finished = False
        """Whether another table has begun."""
        self._names, self._unit, self._delimiter = header.names, unit, delimiter
        self._header = None if header.row is None else head[header.row][1]
        if self._header and holds_values(self._header):
            self._header = None
        self._cells = CellStore(self.width, from_workbook=delimiter is None)
        self._lines, self._blank, self._ragged = array("i"), array("i"), list[Row]()
        self._previous: Cells = []
        self._after_break, self._next_header, self._repeated_header = False, 0, 0
        above = [i for i in range(header.start) if i != header.row and any(head[i][1])]
        self._notes = [
            Note(f"Text above the data was skipped, up to {unit} {head[i][0]}.") for i in above[-1:]
        ]
        self._first_key = head[header.start][1][:1]
        self.add_rows(head[header.start :])

    def add_rows(self, rows: Iterable[Row]) -> None:
        for line, cells in rows:
            if self.finished:
                return
            if self._next_header:
                if holds_values(cells):
                    self._finish(cells)
            elif not any(cells):
                self._blank.append(line)
                self._after_break = True
            elif cells[0][:1] in "#/" and is_comment(cells):
                self._after_break = True
            elif self._after_break and self._starts_another_table(cells):
                self._next_header = line
            elif cells == self._header:
                self._repeated_header = self._repeated_header or line
            else:
                self._add_row(line, cells)

    def add_plain_rows(self, cells: Any, line: int) -> bool:
        """Add whole rows of Arrow strings, unless `add_rows` might take one for other than data."""
        width, firsts = self.width, every(cells, 0, self.width)
        lone = ~np.asarray(pc.binary_length(cells)).reshape(-1, width)[:, 1:].any(axis=1)
        titles = ~matches(firsts.filter(lone), f"[{_NUMERIC_STARTS}].*" if width > 1 else ".+")
        if (
            self._after_break
            or self._next_header
            or titles.any()
            or any(pc.starts_with(firsts, mark).true_count for mark in ("#", "//"))
            or self._may_repeat_header(cells)
        ):
            return False
        self._cells.extend_arrow(cells)
        self._lines.frombytes(np.arange(line, line + len(firsts), dtype=np.intc).tobytes())
        self._previous = cells[-width:].to_pylist()
        return True

    def table(self, notes: Iterable[Note] = ()) -> Table:
        columns = self._cells.columns(self._names)
        size = self._size_without_footer(columns)
        self._refuse_ragged(self._lines[size - 1] if size else 0)
        columns = [
            Column(each.name, each.cells[:size], each.stored_numbers)
            for each in columns
            if each.name or not matches(each.cells[:size], "").all()
        ]
        if not size or not columns:
            raise InputError("the file holds no rows of data")
        if self._repeated_header:
            text = f"The header comes again at {self._unit} {self._repeated_header}"
            self._notes.append(
                Note(f"{text}, and the rows below were taken to continue the table.")
            )
        lines, blank = np.asarray(self._lines)[:size], np.asarray(self._blank)
        blank = blank[(lines[0] < blank) & (blank < lines[-1])]
        if np.array_equal(blank, lines[:-1] + 1):
            blank = blank[:0]  # Double spacing is no sign of missing values.
        if blank.size and len(columns) == 1:
            columns, lines = self._with_blanks_missing(columns[0], lines, blank)
            blank = blank[:0]
        consecutive = lines[-1] - lines[0] == lines.size - 1
        return Table(
            columns=columns,
            lines=range(lines[0], lines[-1] + 1) if consecutive else array("i", lines.tobytes()),
            empty=array("i", blank.tobytes()),
            unit=self._unit,
            delimiter=self._delimiter,
            notes=(*notes, *self._notes),
        )

    def _add_row(self, line: int, cells: Cells) -> None:
        width = self.width
        # A title stands alone in its row.
        self._after_break = width > 1 and cells[0][:1] not in _NUMERIC_STARTS and not any(cells[1:])
        if not self._after_break:
            self._previous = cells
        if len(cells) != width:
            # Between spaces, nothing shows which of several cells was left out.
            if not self._ends_in_flag(cells) and (
                filled_width(cells) > width or (self._delimiter == WHITESPACE and len(cells) > 1)
            ):
                self._ragged.append((line, cells))
                if len(self._ragged) > _MAX_FOOTER:
                    self._refuse_ragged(line)
            cells = (cells + [""] * width)[:width]
        self._cells.extend(cells)
        self._lines.append(line)

    def _ends_in_flag(self, cells: Cells) -> bool:
        """Without a header, a few rows may have one cell more, such as E for estimated."""
        if not len(cells) - 1 == self.width > 1 or any(self._names):
            return False
        return cells[-1].isalpha() and all(map(is_value, cells[:-1]))

    def _may_repeat_header(self, cells: Any) -> bool:
        first_name = next(filter(None, self._header or ()), None)
        return first_name is not None and pc.equal(cells, first_name).true_count > 0

    def _starts_another_table(self, cells: Cells) -> bool:
        if not self._lines:
            return False
        return cells == self._header or (self.width > 1 and is_next_header(cells, self._previous))

    def _finish(self, next_row: Cells) -> None:
        self.finished = True
        # Dates that start again, or give way to other labels, cannot continue the first table.
        (first,), following = self._first_key, next_row[0]
        separate = read_date(first) and (following == first or not read_date(following))
        text = (
            f"Only the first table was read. Another starts at {self._unit} {self._next_header}; "
            f"for that one give {spell('skip', self._next_header - 1)}."
        )
        self._notes.append(Note(text, None if separate else SuspectDataWarning))

    def _size_without_footer(self, columns: list[Column]) -> int:
        """Remarks and totals may stand below the table."""
        size, ragged, first = len(self._lines), dict(self._ragged), self._next_header
        totals = size - _rows_without_a_key(columns[0]) * (self.width > 1)
        for row in range(size - 1, max(0, size - 1 - _MAX_FOOTER), -1):
            cells = ragged.get(self._lines[row]) or [each.cells[row].as_py() for each in columns]
            if row < totals and not _is_footer(cells, self.width):
                break
            size, first = row, self._lines[row]
        if first and not self.finished:
            self._notes.append(Note(f"Text below the data was skipped, from {self._unit} {first}."))
        return size

    def _refuse_ragged(self, last_line: int) -> None:
        for line, cells in self._ragged:
            if line <= last_line:
                raise InputError(
                    f"{self._unit} {line} has {filled_width(cells)} cells where the table has "
                    f"{self.width}. A number that holds the delimiter needs quotation marks; "
                    f"{spell('delimiter')} and {spell('skip')} say how the table is laid out",
                    argument="delimiter",
                )

    def _with_blanks_missing(
        self, column: Column, lines: Any, blank: Any
    ) -> tuple[list[Column], Any]:
        text = (
            f"Blank {self._unit}s were read as missing values: {blank.size:,}, the first at "
            f"{self._unit} {blank[0]}. If they mean nothing, give {spell('missing', 'drop')}."
        )
        self._notes.append(Note(text, SuspectDataWarning))
        places = np.searchsorted(lines, blank)
        rows = np.insert(np.arange(lines.size, dtype=np.intc), places, lines.size)
        cells = pa.chunked_array([*column.cells.chunks, [""]]).take(rows)
        stored = column.stored_numbers
        stored = None if stored is None else np.insert(stored[: lines.size], places, False)
        return [Column(column.name, cells, stored)], np.insert(lines, places, blank)


def _head(rows: Iterator[Row]) -> list[Row]:
    head, valued, size = [], 0, 0
    for row in rows:
        check_cells(1, len(row[1]))
        head.append(row)
        valued, size = valued + holds_values(row[1]), size + len(row[1])
        if valued == _ROWS_SAMPLED or size > _CELLS_SAMPLED or len(head) == _MAX_PREAMBLE:
            break
    if not valued:
        empty = not any(any(cells) for _, cells in head)
        raise InputError("the file is empty" if empty else "the file holds no numbers")
    return head


def _rows_without_a_key(keys: Column) -> int:
    """Below dated or numbered rows, a few that are neither are totals, in whatever language."""
    firsts, lasts = keys.texts(slice(10)), keys.texts(slice(-_MAX_TOTALS - 1, None))[::-1]
    counted = all(re.fullmatch(r"\d{1,18}", cell) for cell in firsts)
    counted = counted and set(np.diff(list(map(int, firsts)))) == {1}
    if not (counted or all(map(looks_like_date, firsts))):
        return 0
    # A row that has only lost its date is no total, but a fault.
    keyed = [bool(re.search(r"\d", cell)) or (is_missing(cell) and not counted) for cell in lasts]
    return keyed.index(True) if any(keyed) else 0


def _is_footer(cells: Cells, width: int) -> bool:
    """One word below a bare column is no footer, but a stray word."""
    if is_missing(cells[0]) or holds_values(cells[:1]):
        return False
    if _SUMMARIES.fullmatch(cells[0].lower()):
        return True
    if width == 1:
        is_sentence = (
            " " in cells[0] and cells[0][0].isalpha() and not holds_values(cells[0].split()[1:2])
        )
        return is_sentence or not any(map(str.isalnum, cells[0]))
    return filled_width(cells) == 1 or (len(cells) != width and not holds_values(cells[1:2]))
