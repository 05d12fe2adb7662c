"""Spreadsheets: xlsx, and the other kinds that calamine reads."""

import io
import re
import zipfile
import zlib
from datetime import datetime, timedelta
from typing import Any

from pmlei.base import InputError, Note, spell
from pmlei.base._display import listed
from pmlei.io._reading.cells import Exact, is_number
from pmlei.io._reading.limits import check_bytes, check_cells
from pmlei.io._reading.rows import table_from_rows
from pmlei.io._reading.table import Dialect, Table, choose

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]{1,3})(\d+)"')


def read_workbook(content: bytes, dialect: Dialect) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_size(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheet = _sheet(book, dialect.sheet)
        rows = sheet.to_python()
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise InputError(
            f"the file is not a workbook that can be read ({error}). If it is an archive, unpack it"
        ) from error
    first = sheet.start[0] + 1 if rows else 1
    numbered = (
        (line, list(map(_as_text, row)))
        for line, row in enumerate(rows, first)
        if line > (dialect.skip or 0)
    )
    notes = [Note(f"The sheet is {sheet.name!r}.")] if len(book.sheet_names) > 1 else []
    return table_from_rows(numbered, dialect, unit="row", notes=notes)


def _check_size(content: bytes) -> None:
    """A small archive may unpack to a vast one, and a sheet is held whole, blanks included."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as part:
                    extent = _EXTENT.search(part.read(4096))
                if extent:
                    width = sum((code - 64) * 26**i for i, code in enumerate(extent[1][::-1]))
                    check_cells(width * int(extent[2]))


def _sheet(book: Any, wanted: str | None) -> Any:
    """The sheet that is named, or else the only one with a series' worth of numbers."""
    if wanted is not None:
        return book.get_sheet_by_index(choose(wanted, book.sheet_names, "sheet"))
    sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
    counts = [_rows_with_numbers(sheet) for sheet in sheets]
    found = [sheet for sheet, count in zip(sheets, counts, strict=True) if count >= 20]
    found = found or [sheet for sheet, count in zip(sheets, counts, strict=True) if count]
    if len(found) > 1:
        names = listed([sheet.name for sheet in found])
        raise InputError(f"several sheets hold numbers: {names}. Choose one with {spell('sheet')}")
    return (found or sheets)[0]


def _rows_with_numbers(sheet: Any) -> int:
    rows = sheet.to_python(nrows=1000)
    return sum(any(is_number(_as_text(cell)) for cell in row) for row in rows)


def _as_text(cell: Any) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Exact(repr(cell).removesuffix(".0"))
    if isinstance(cell, datetime) and cell.microsecond >= 999_000:
        # Times are stored as fractions of a day, so midnight may come back a hair early.
        cell = (cell + timedelta(seconds=1)).replace(microsecond=0)
    return str(cell).strip()
