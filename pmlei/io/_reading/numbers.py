"""Columns of numbers, however their decimals and thousands are marked."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pmlei.base import Floats, InputError, spell
from pmlei.io._reading.cells import (
    INFINITY,
    MISSING_WORDS,
    THOUSANDS_SEPARATORS,
    TO_ASCII,
    UNIT_SYMBOLS,
    is_number,
    number_pattern,
)
from pmlei.io._reading.date_text import looks_like_date
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.table import Column, Table, is_among, matches, parse_distinct

_NUMBER = {mark: re.compile(rf"[-+]?(?:{number_pattern(mark)}|{INFINITY})") for mark in ".,"}
# Arrow converts these itself. The rest go through Python.
_PLAIN = {mark: rf"-?\d+(?:[{mark}]\d+)?(?:[eE][-+]?\d\d?)?" for mark in ".,"}
_FITS_EITHER_MARK = r"-?[1-9]\d{0,2}[.,]\d{3}"
_WITHOUT_SYMBOLS = TO_ASCII | str.maketrans("", "", UNIT_SYMBOLS)
_FOR_PYTHON = {
    ".": str.maketrans("dD", "ee", THOUSANDS_SEPARATORS + ","),
    ",": str.maketrans("dD,", "ee.", THOUSANDS_SEPARATORS + "."),
}
_CELLS_SAMPLED = 1_000


def read_numbers(table: Table, column: Column, options: ReadOptions) -> Any:
    """The column as floats, with NaN where a value is missing. Single precision is kept."""
    if column.is_dates or all(map(looks_like_date, column.texts(slice(5)))):
        raise InputError(
            f"column {table.label(column)!r} holds dates, not numbers", argument="column"
        )
    stored = _from_text(table, column, options) if column.is_text else column.cells
    precision = np.float32 if stored.dtype.itemsize == 4 else np.float64
    values = np.array(stored, precision, copy=not column.is_text)
    for code in numeric_codes(stored.dtype, options.na_values):
        values[values == code] = np.nan
    return values


def numeric_codes(dtype: Any, na_values: Iterable[str]) -> list[float]:
    """The codes that are numbers, rounded as the file stored them."""
    rounded = dtype.type if dtype.kind == "f" else float
    codes = []
    for text in na_values:
        with suppress(ValueError), np.errstate(over="ignore"):
            codes.append(float(rounded(text.replace(",", "."))))
    return codes


def parse_number(cell: str, mark: str) -> float | None:
    bare = _bare(cell)
    if not _NUMBER[mark].fullmatch(bare):
        return None
    return float(bare.replace("∞", "inf").translate(_FOR_PYTHON[mark]))


def _from_text(table: Table, column: Column, options: ReadOptions) -> Floats:
    absent = MISSING_WORDS | {text.strip().lower() for text in options.na_values}
    mark = options.decimal or _decimal_mark(table, column, absent)

    def parse(cell: str) -> tuple[float, bool]:
        number = np.nan if cell.lower() in absent else parse_number(cell, mark)
        return (np.nan, True) if number is None else (number, False)

    values = np.empty(len(column.cells))
    for rows, cells in column.batches():
        plain = matches(cells, _PLAIN[mark])
        if column.stored_numbers is not None:
            plain = plain | column.stored_numbers[rows][: len(cells)]
        digits = cells.filter(plain)
        digits = digits if mark == "." else pc.replace_substring(digits, ",", ".")
        values[rows][plain] = digits.cast(pa.float64())
        if (others := np.flatnonzero(~plain)).size:
            values[rows][others], failed = parse_distinct(cells.take(others), parse).T
            if failed.any():
                raise _not_a_number(table, column, rows.start + others[failed.argmax()], mark)
    return values


def _not_a_number(table: Table, column: Column, row: int, mark: str) -> InputError:
    fault = f"{table.describe(column, row)}, which is not a number"
    if is_number(column.cells[row].as_py()):
        return InputError(
            f"{fault} if the decimal mark is {mark!r}; see {spell('decimal')}", argument="decimal"
        )
    header = f"; if it is the header, give {spell('skip')}" if row == 0 else ""
    return InputError(
        f"{fault}. If it stands for a missing value, declare it with {spell('na_values')}{header}",
        argument="na_values",
    )


def _bare(cell: str) -> str:
    """Without currency, percent or Excel's apostrophe, and with an accountant's minus in front."""
    bare = cell.translate(_WITHOUT_SYMBOLS).removeprefix("'").strip()
    if bare.startswith("(") and bare.endswith(")"):
        return f"-{bare[1:-1].strip()}"
    return f"-{bare[:-1]}" if bare.endswith("-") else bare


def _decimal_mark(table: Table, column: Column, absent: frozenset[str]) -> str:
    mark, ambiguous = _marks_shown(column, absent)
    if mark or not ambiguous:
        return mark or "."
    seen = "," if "," in column.cells[ambiguous[0]].as_py() else "."
    whole = any(
        not is_among(cells.filter(matches(cells, r"[-+]?0*[1-9]\d*")), absent).all()
        for _, cells in column.batches()
    )
    # Three decimals throughout are common. Beside whole numbers they may well be thousands.
    suspect = whole and (len(ambiguous) >= 5 or table.delimiter == ";")
    if not suspect and (seen == "." or table.delimiter == ";"):
        return seen
    others = {
        _marks_shown(Column("", each.cells[:_CELLS_SAMPLED], each.stored_numbers), absent)[0]
        for each in table.columns
        if each.is_text
    }
    if len(others := others - {None}) == 1:
        return str(others.pop())
    raise InputError(
        f"{table.describe(column, ambiguous[0])}, where {seen!r} may mark decimals or thousands: "
        f"give {spell('decimal', seen)} for decimals or "
        f"{spell('decimal', '.' if seen == ',' else ',')} for thousands",
        argument="decimal",
    )


def _marks_shown(column: Column, absent: frozenset[str]) -> tuple[str | None, list[int]]:
    """The decimal mark that most cells prove, and some rows, such as 1,234, that fit either."""
    votes, ambiguous = {".": 0, ",": 0}, list[int]()
    for rows, cells in column.batches():
        marked = matches(cells, r".*[.,].*") & ~is_among(cells, absent)
        if column.stored_numbers is not None:
            marked &= ~column.stored_numbers[rows][: len(cells)]
        either = marked & matches(cells, _FITS_EITHER_MARK)
        for row in np.flatnonzero(marked & ~either):
            bare = _bare(cells[row].as_py())
            fits = [mark for mark in votes if _NUMBER[mark].fullmatch(bare)]
            either[row] = len(fits) == 2
            if len(fits) == 1:
                votes[fits[0]] += 1
                if votes[fits[0]] == 20:
                    return fits[0], []
        ambiguous += (rows.start + np.flatnonzero(either)[:5]).tolist()
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None, ambiguous
