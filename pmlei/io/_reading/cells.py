"""What a cell of text looks like."""

import re

from pmlei.io._reading.date_text import looks_like_date, looks_like_time

Cells = list[str]

_MISSING = (
    *("", ".", "..", "-", "--", "---", "–", "—", "?"),
    *("na", "n/a", "n.a.", "<na>", "nan", "-nan", "nat", "null", "none", "missing", "\\n"),
    *("#n/a", "#na", "#n/a n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!"),
)
MISSING_WORDS = frozenset(_MISSING)

INFINITY = "(?:(?i:inf(?:inity)?)|∞)"
UNIT_SYMBOLS = "$€£¥%"
THOUSANDS_SEPARATORS = " '’\u00a0\u202f\u2009"
"""What may stand between thousands, beside a point or a comma."""
TO_ASCII = str.maketrans("０１２３４５６７８９＋－．，−–", "0123456789+-.,--")
"""Full-width characters and typographic minus signs, as ASCII."""


def number_pattern(decimal: str) -> str:
    """A number without its sign, with this decimal mark and any one thousands separator."""
    between = THOUSANDS_SEPARATORS + ("," if decimal == "." else ".")
    grouped = rf"[1-9]\d{{0,2}}(?:[{between}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}(?![\d,])"
    mark = re.escape(decimal)
    return rf"(?:(?:{grouped}|\d+)(?:{mark}\d*)?|{mark}\d+)(?:[eEdD][-+]?\d+)?"


_UNIT_SYMBOL = rf"(?:\s?[{UNIT_SYMBOLS}]\s?)?"
_NUMBER = re.compile(
    rf"['(]?[-+]?{_UNIT_SYMBOL}[-+]?(?:{number_pattern('.')}|{number_pattern(',')})"
    rf"{_UNIT_SYMBOL}[-)]?|[-+]?{INFINITY}"
)


class StoredNumber(str):
    """A number that the file stored as a number, so that its point is a decimal point."""


def filled_width(cells: Cells) -> int:
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING_WORDS


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell if cell.isascii() else cell.translate(TO_ASCII)) is not None


def is_true_or_false(cell: str) -> bool:
    return cell.lower() in ("true", "false")


_KINDS = {
    "number": is_number,
    "date": looks_like_date,
    "time": looks_like_time,
    "event": is_true_or_false,
}


def kind_of_cell(cell: str) -> str:
    """One of "missing", "number", "date", "time", "event" and "text"."""
    found = (kind for kind, test in _KINDS.items() if test(cell))
    return "missing" if is_missing(cell) else next(found, "text")


def is_value(cell: str) -> bool:
    return kind_of_cell(cell) not in ("missing", "text")
