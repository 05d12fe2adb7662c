"""Tables of text, read a block of lines at a time."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain

from pmlei.base import InputError
from pmlei.io._reading.decoding import decode
from pmlei.io._reading.delimiters import find_delimiter, split_block, split_lines
from pmlei.io._reading.limits import check_cells
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.rows import Row, TableBuilder
from pmlei.io._reading.table import Table

_EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)


def read_text(content: bytes, options: ReadOptions) -> Table:
    text = decode(content, options)
    first, line, delimiter = next(text.blocks), (options.skip or 0) + 1, options.delimiter
    if hint := _EXCEL_HINT.match(first):
        first, line, delimiter = first[hint.end() :], line + 1, delimiter or hint[1]
    delimiter = delimiter or find_delimiter((first + text.last_block).split("\n"), options.decimal)
    blocks = filter(None, chain([first], text.blocks))
    reader = _RowReader(blocks, delimiter, line)
    builder = TableBuilder(reader.rows(to_the_end=True), options, "line", delimiter)
    check_cells(text.last_line - builder.first_line + 1, builder.width)
    builder.add_rows(reader.rows())
    for block in blocks:
        if builder.finished:
            break
        # Arrow splits a block many times faster, but takes only one that holds no surprise.
        cells = split_block(block, delimiter, builder.width)
        if cells is not None and builder.add_plain_rows(cells, reader.line):
            reader.line += len(cells) // builder.width
        else:
            reader.queue(block)
            builder.add_rows(reader.rows())
    return builder.table(text.notes)


class _RowReader:
    """Splits lines one by one, and goes on to the next block if a quoted cell does."""

    def __init__(self, blocks: Iterator[str], delimiter: str, line: int) -> None:
        self.line = line
        self._blocks, self._queued = blocks, deque[str]()
        self._reader = split_lines(self._lines(), delimiter)

    def queue(self, block: str) -> None:
        self._queued.extend(block[:-1].split("\n"))

    def rows(self, *, to_the_end: bool = False) -> Iterator[Row]:
        """The rows up to the end of the block at hand, or of the file."""
        reader = self._reader
        try:
            while to_the_end or self._queued:
                done = reader.line_num
                if (cells := next(reader, None)) is None:
                    return
                # A name may hold a line break, but a stray quotation mark would swallow rows.
                if reader.line_num > done + 1 and _holds_rows(cells):
                    raise csv.Error("a quotation mark is not closed")
                line, self.line = self.line, self.line + reader.line_num - done
                yield line, list(map(str.strip, cells))
        except csv.Error as error:
            raise InputError(f"line {self.line} cannot be split up: {error}") from error

    def _lines(self) -> Iterator[str]:
        while self._queued or (block := next(self._blocks, None)):
            if not self._queued:
                self.queue(block)  # type: ignore[arg-type]
            yield self._queued.popleft()


def _holds_rows(cells: list[str]) -> bool:
    return any(re.search(r"\n\s*[-+]?[\d.]+(?:[-/,;\t\n]|$)", cell) for cell in cells)
