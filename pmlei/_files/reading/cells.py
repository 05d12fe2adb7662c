"""What a cell of text looks like."""

import re

from pmlei._files.reading.date_text import looks_like_date, looks_like_time

_MISSING = (
    *("", ".", "..", "-", "--", "---", "–", "—", "?"),
    *("na", "n/a", "n.a.", "<na>", "nan", "-nan", "nat", "null", "none", "missing", "\\n"),
    *("#n/a", "#na", "#n/a n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!"),
)
MISSING_WORDS = frozenset(_MISSING)

ORNAMENTS = "$€£¥%"
SPACERS = " '’\u00a0\u202f\u2009"
"""What may stand between thousands, beside a point or a comma."""


def number_pattern(decimal: str) -> str:
    """A number without its sign, with this decimal mark and any one thousands separator."""
    between = SPACERS + ("," if decimal == "." else ".")
    grouped = rf"[1-9]\d{{0,2}}(?:[{between}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}(?![\d,])"
    mark = re.escape(decimal)
    return rf"(?:(?:{grouped}|\d+)(?:{mark}\d*)?|{mark}\d+)(?:[eEdD][-+−]?\d+)?"


_ORNAMENT = rf"(?:\s?[{ORNAMENTS}]\s?)?"
_NUMBER = re.compile(
    rf"['(]?[-+−–]?{_ORNAMENT}[-+−–]?(?:{number_pattern('.')}|{number_pattern(',')})"
    rf"{_ORNAMENT}[-)]?|[-+]?[Ii]nf"
)


class Exact(str):
    """A number that the file stored as a number, so that its point is a decimal point."""


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING_WORDS


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    return is_number(cell) or looks_like_date(cell) or looks_like_time(cell)
