"""Tables of text: their encoding, and their lines split into cells."""

import codecs
import csv
import re
from collections.abc import Iterator

from pmlei.base import ArgumentError, InputError, Note, spell
from pmlei.io._reading.delimiters import find_delimiter, split_lines
from pmlei.io._reading.limits import check_cells
from pmlei.io._reading.rows import Row, table_from_rows
from pmlei.io._reading.table import Dialect, Table

# The marks of UTF-32 come first, because one of them starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\W*', re.IGNORECASE)


def read_text(content: bytes, dialect: Dialect) -> Table:
    text, notes = _decode(content, dialect.encoding)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_cells(text.count("\n"))
    skipped = dialect.skip or 0
    lines = text.split("\n")[skipped:]
    if not lines:
        raise InputError.of("skip", f"{skipped} passes the end of the file")
    delimiter = dialect.delimiter
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        lines, skipped, delimiter = lines[1:], skipped + 1, delimiter or hint[1]
    delimiter = delimiter or find_delimiter(lines, dialect.decimal)
    rows = _rows(lines, delimiter, skipped)
    return table_from_rows(rows, dialect, unit="line", delimiter=delimiter, notes=notes)


def _decode(content: bytes, encoding: str | None) -> tuple[str, list[Note]]:
    declared = encoding or _marked_encoding(content)
    notes = []
    try:
        text = content.decode(declared or "utf-8")
    except LookupError as error:
        raise ArgumentError.of("encoding", f"{encoding} is not a known text encoding") from error
    except UnicodeError as error:
        if declared:
            raise InputError(f"the file is not valid {declared}: {error}") from error
        text = content.decode("cp1252", errors="replace")
        notes = [
            Note(f"The file is not UTF-8, so it was read as Windows-1252; see {spell('encoding')}.")
        ]
    # Loggers pad with NUL, but a file that has it and is no Unicode is binary.
    if "\0" in text and (notes or text.count("\0") > len(text) / 4):
        raise InputError(
            "the file is not text, a workbook, R data, .npy or NetCDF. If it is text, give its "
            f"{spell('encoding')}"
        )
    return text.replace("\0", " "), notes


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero for every other byte.
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _rows(lines: list[str], delimiter: str, skipped: int) -> Iterator[Row]:
    reader, done = split_lines(lines, delimiter), 0
    try:
        for cells in reader:
            # A name may hold a line break, but a stray quotation mark would swallow rows.
            if reader.line_num > done + 1 and _holds_rows(cells):
                raise csv.Error("a quotation mark is not closed")
            yield skipped + done + 1, list(map(str.strip, cells))
            done = reader.line_num
    except csv.Error as error:
        raise InputError(f"line {skipped + done + 1} cannot be split up: {error}") from error


def _holds_rows(cells: list[str]) -> bool:
    return any(re.search(r"\n\s*[-+]?[\d.]+(?:[-/,;\t\n]|$)", cell) for cell in cells)
