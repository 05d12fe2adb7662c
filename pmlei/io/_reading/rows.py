"""Rows of cells, from text or a worksheet, gathered into named columns."""

import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

from pmlei.base import InputError, Note, SuspectDataWarning, spell
from pmlei.io._reading.cells import Cells, filled_width, is_missing
from pmlei.io._reading.delimiters import WHITESPACE
from pmlei.io._reading.header import find_header, holds_values, is_comment
from pmlei.io._reading.limits import check_cells
from pmlei.io._reading.table import Column, Dialect, Table

Row = tuple[int, Cells]
"""A row's number in the file, and its trimmed cells."""

_ROWS_JUDGED = 300
_LONGEST_PREAMBLE = 200_000
_LONGEST_FOOTER = 20
_SUMMARIES = re.compile(r"(?:(?:grand )?totals?|sum|mean|average|median|(?:min|max)(?:imum)?):?")


@dataclass
class _Body:
    """The cells lie in one list, because a list for each row would double the memory."""

    width: int
    unit: str
    cells: Cells = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    blank: list[int] = field(default_factory=list)
    misfits: list[Row] = field(default_factory=list)


def table_from_rows(
    rows: Iterator[Row],
    dialect: Dialect,
    *,
    unit: str,
    delimiter: str | None = None,
    notes: Iterable[Note] = (),
) -> Table:
    head = _head(rows)
    by_spaces = delimiter == WHITESPACE
    header = find_header([cells for _, cells in head], dialect, by_spaces=by_spaces)
    notes = list(notes)
    passed = [row for i, row in enumerate(head[: header.start]) if i != header.row and any(row[1])]
    if passed:
        notes.append(Note(f"Text above the data was skipped, up to {unit} {passed[-1][0]}."))
    body = _Body(len(header.names), unit)
    _gather(body, chain(head[header.start :], rows), by_spaces=by_spaces)
    notes += _drop_footer(body)
    _refuse_misfits(body)
    every = [Column(name, body.cells[i :: body.width]) for i, name in enumerate(header.names)]
    columns = [column for column in every if column.name or any(column.cells)]
    if not body.lines or not columns:
        raise InputError("the file holds no rows of data")
    lines = body.lines
    blank = [line for line in body.blank if lines[0] < line < lines[-1]]
    if blank and blank == [line + 1 for line in lines[:-1]]:
        blank = []  # Double spacing is no sign of missing values.
    if blank and len(columns) == 1:
        by_line = dict(zip(lines, columns[0].cells, strict=True)) | dict.fromkeys(blank, "")
        lines = array("q", sorted(by_line))
        columns = [Column(columns[0].name, [by_line[line] for line in lines])]
        text = (
            f"Blank {unit}s were read as missing values: {len(blank):,}, the first at {unit} "
            f"{blank[0]}. If they mean nothing, give {spell('missing', 'drop')}."
        )
        notes.append(Note(text, SuspectDataWarning))
        blank = []
    return Table(
        columns=columns,
        lines=lines,
        empty=blank,
        unit=unit,
        delimiter=delimiter,
        notes=tuple(notes),
    )


def _head(rows: Iterator[Row]) -> list[Row]:
    head, valued = [], 0
    for row in rows:
        head.append(row)
        valued += holds_values(row[1])
        if valued == _ROWS_JUDGED or (not valued and len(head) == _LONGEST_PREAMBLE):
            break
    if not valued:
        empty = not any(any(cells) for _, cells in head)
        raise InputError("the file is empty" if empty else "the file holds no numbers")
    return head


def _gather(body: _Body, rows: Iterable[Row], *, by_spaces: bool) -> None:
    width, flat, lines = body.width, body.cells, body.lines
    for line, cells in rows:
        if not any(cells):
            body.blank.append(line)
        elif cells[0][:1] not in "#/" or not is_comment(cells):
            if len(cells) != width:
                # Between spaces, nothing shows which of several cells was left out.
                if filled_width(cells) > width or (by_spaces and len(cells) > 1):
                    body.misfits.append((line, cells))
                cells = (cells + [""] * width)[:width]
            flat += cells
            lines.append(line)
            if len(lines) % 1024 == 0:
                check_cells(len(flat))
    check_cells(len(flat))


def _drop_footer(body: _Body) -> list[Note]:
    """Remarks and totals below the table. One word below a bare column is a stray word."""
    first = None
    for _ in range(min(_LONGEST_FOOTER, len(body.lines) - 1)):
        cells = body.cells[-body.width :]
        if body.misfits and body.misfits[-1][0] == body.lines[-1]:
            cells = body.misfits[-1][1]
        if not _is_footer(cells, body.width):
            break
        first = body.lines.pop()
        del body.cells[-body.width :]
        body.misfits = [row for row in body.misfits if row[0] != first]
    if first is None:
        return []
    return [Note(f"Text below the data was skipped, from {body.unit} {first}.")]


def _is_footer(cells: Cells, width: int) -> bool:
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


def _refuse_misfits(body: _Body) -> None:
    if body.misfits:
        line, cells = body.misfits[0]
        raise InputError(
            f"{body.unit} {line} has {filled_width(cells)} cells where the table has {body.width}. "
            f"A number that holds the delimiter needs quotation marks; {spell('delimiter')} and "
            f"{spell('skip')} say "
            "how the table is laid out"
        )
