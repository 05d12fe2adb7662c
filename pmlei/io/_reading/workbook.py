"""Spreadsheets: xlsx, and the other kinds that calamine reads."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import IO, Any

from pmlei.base import InputError, Note, spell
from pmlei.base._display import listed
from pmlei.io._reading.cells import StoredNumber, is_number
from pmlei.io._reading.choosing import choose
from pmlei.io._reading.limits import check_bytes, check_cells
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.rows import Row, TableBuilder
from pmlei.io._reading.table import Table

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]{1,3})(\d+)"')
_CELL_COLUMN = re.compile(rb' r="([A-Z]{1,3})\d')
_ROW_NUMBER = re.compile(rb'row [^>]*?\br="(\d+)"')


def read_workbook(content: bytes, options: ReadOptions) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_size(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheet = _sheet(book, options.sheet)
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise InputError(f"the file is not a workbook that can be read: {error}") from error
    check_cells(sheet.height, sheet.width)
    rows = (row for row in _rows(sheet) if row[0] > (options.skip or 0))
    builder = TableBuilder(rows, options, "row")
    builder.add_rows(rows)
    return builder.table([Note(f"The sheet is {sheet.name!r}.")] * (len(book.sheet_names) > 1))


def _rows(sheet: Any) -> Iterator[Row]:
    for line, cells in enumerate(sheet.iter_rows() if sheet.height else (), 1):
        yield line, list(map(_as_text, cells))


def _check_size(content: bytes) -> None:
    """A small archive may unpack to a vast one, and a sheet is held whole, blanks included."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as part:
                    _check_extent(part)


def _check_extent(sheet: IO[bytes]) -> None:
    """By the extent that the sheet declares, or else by the addresses of its cells."""
    piece, width = sheet.read(4096), 1
    if declared := _DIMENSION.search(piece):
        check_cells(int(declared[2]), _column_number(declared[1]))
        return
    while piece:
        width = max([width, *map(_column_number, set(_CELL_COLUMN.findall(piece)))])
        check_cells(max(map(int, _ROW_NUMBER.findall(piece)), default=1), width)
        piece = sheet.read(1 << 22)


def _column_number(letters: bytes) -> int:
    return int(sum((code - 64) * 26**i for i, code in enumerate(letters[::-1])))


def _sheet(book: Any, wanted: str | None) -> Any:
    """The sheet that is named, or else the only one with a series' worth of numbers."""
    names = book.sheet_names
    if wanted is not None or len(names) == 1:
        return book.get_sheet_by_index(choose(wanted or names[0], names, "sheet", "sheet"))
    counts = {name: _rows_with_numbers(book.get_sheet_by_name(name)) for name in names}
    found = [name for name in names if counts[name] >= 20] or list(filter(counts.get, names))
    if len(found) > 1:
        raise InputError(
            f"several sheets hold numbers: {listed(found)}. Choose one with {spell('sheet')}",
            argument="sheet",
        )
    return book.get_sheet_by_name((found or names)[0])


def _rows_with_numbers(sheet: Any) -> int:
    return sum(any(map(is_number, cells)) for _, cells in islice(_rows(sheet), 1000))


def _as_text(cell: Any) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return StoredNumber(repr(cell).removesuffix(".0"))
    if isinstance(cell, datetime) and cell.microsecond >= 999_000:
        # Times are stored as fractions of a day, so midnight may come back a hair early.
        cell = (cell + timedelta(seconds=1)).replace(microsecond=0)
    return str(cell).strip()
