"""Columns of numbers, however their decimals and thousands are marked."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from pmlei.base import Floats, InputError, spell
from pmlei.base._numbers import as_floats
from pmlei.io._reading.cells import (
    MISSING_WORDS,
    NARROW,
    ORNAMENTS,
    SPACERS,
    Exact,
    is_number,
    number_pattern,
)
from pmlei.io._reading.date_text import looks_like_date
from pmlei.io._reading.table import Column, Dialect, Table

_NUMBER = {mark: re.compile(rf"[-+]?(?:{number_pattern(mark)}|[Ii]nf)") for mark in ".,"}
_BARE = NARROW | str.maketrans("", "", ORNAMENTS)
_PLAIN = {
    ".": str.maketrans("dD", "ee", SPACERS + ","),
    ",": str.maketrans("dD,", "ee.", SPACERS + "."),
}
_CELLS_JUDGED = 1_000


def read_numbers(table: Table, column: Column, dialect: Dialect) -> Floats:
    """The column as floats, NaN where a value is missing or is one of the declared codes."""
    if all(looks_like_date(str(cell)) for cell in column.cells[:5]):
        raise InputError(f"column {table.label(column)!r} holds dates, not numbers")
    values = _from_text(table, column, dialect) if column.is_text else column.cells
    return without_codes(values, dialect.na_values)


def without_codes(stored: Any, na_values: Iterable[str]) -> Floats:
    """As float64, with NaN for each code that is a number, rounded as the file stored it."""
    codes, values = numeric_codes(stored.dtype, na_values), as_floats(stored)
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


def numeric_codes(dtype: Any, na_values: Iterable[str]) -> list[float]:
    rounded = dtype.type if dtype.kind == "f" else float
    codes = []
    for text in na_values:
        with suppress(ValueError), np.errstate(over="ignore"):
            codes.append(float(rounded(text.replace(",", "."))))
    return codes


def _from_text(table: Table, column: Column, dialect: Dialect) -> Floats:
    absent = MISSING_WORDS | {text.strip().lower() for text in dialect.na_values}
    cells = ["nan" if cell.lower() in absent else cell for cell in column.cells]
    mark = dialect.decimal or _decimal_mark(table, column, cells)
    # Python, but no one else, reads 1_0 as 10.
    if mark == "." and "_" not in "".join(cells):
        with suppress(ValueError):
            return np.array(cells, np.float64)
    values = np.empty(len(cells))
    for row, cell in enumerate(cells):
        if cell == "nan" or isinstance(cell, Exact):
            values[row] = float(cell)
        elif _NUMBER[mark].fullmatch(bare := _bare(cell)):
            values[row] = float(bare.translate(_PLAIN[mark]))
        elif is_number(cell):
            raise InputError(
                f"{table.cell(column, row)}, which is not a number if the decimal mark is "
                f"{mark!r}; see {spell('decimal')}"
            )
        else:
            raise InputError(
                f"{table.cell(column, row)}, which is not a number. If it stands for a missing "
                f"value, declare it with {spell('na_values')}"
                + f"; if it is the header, give {spell('skip')}"
                * (row == 0)
            )
    return values


def _bare(cell: str) -> str:
    """Without currency, percent or Excel's apostrophe, and with an accountant's minus in front."""
    bare = cell.translate(_BARE).removeprefix("'").strip()
    if bare.startswith("(") and bare.endswith(")"):
        return f"-{bare[1:-1].strip()}"
    return f"-{bare[:-1]}" if bare.endswith("-") else bare


def _decimal_mark(table: Table, column: Column, cells: list[str]) -> str:
    mark, doubtful = _marks_shown(cells)
    if mark or not doubtful:
        return mark or "."
    seen = "," if "," in cells[doubtful[0]] else "."
    whole = any(cell.lstrip("+-").isdecimal() and float(cell) != 0 for cell in cells)
    # Three decimals throughout are common. Beside whole numbers they may well be thousands.
    suspect = whole and (len(doubtful) >= 5 or table.delimiter == ";")
    if not suspect and (seen == "." or table.delimiter == ";"):
        return seen
    others = {
        _marks_shown(other.cells[:_CELLS_JUDGED])[0] for other in table.columns if other.is_text
    }
    if len(others := others - {None}) == 1:
        return str(others.pop())
    raise InputError(
        f"{table.cell(column, doubtful[0])}, where {seen!r} may mark decimals or thousands: give "
        f"{spell('decimal', seen)} for decimals or {spell('decimal', '.' if seen == ',' else ',')} "
        "for thousands"
    )


def _marks_shown(cells: list[str]) -> tuple[str | None, list[int]]:
    """The decimal mark that most cells prove, and the rows such as 1,234 that fit either."""
    votes, doubtful = {".": 0, ",": 0}, []
    for row, cell in enumerate(cells):
        if ("." in cell or "," in cell) and not isinstance(cell, Exact):
            bare = _bare(cell)
            fits = [mark for mark in votes if _NUMBER[mark].fullmatch(bare)]
            if len(fits) == 2:
                doubtful.append(row)
            elif fits:
                votes[fits[0]] += 1
                if votes[fits[0]] == 20:
                    break
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None, doubtful
