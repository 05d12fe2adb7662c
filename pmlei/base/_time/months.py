"""Months, by number or by name."""

import unicodedata
from collections.abc import Iterable
from numbers import Real
from typing import Any

from pmlei.base._errors import ArgumentError

_MONTH_NAMES = (
    "january januari janvier enero gennaio",
    "february februari fevrier febrero febbraio",
    "march marz mrz maart mrt mars marzo",
    "april avril abril aprile",
    "may mai mei mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august augustus aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}


def month_named(word: str) -> int | None:
    plain = unicodedata.normalize("NFKD", word.lower()).encode("ascii", "ignore").decode()
    return _MONTHS.get(plain.rstrip("."))


def check_months(months: Any) -> list[int]:
    """The months of a season, given as 7, as [6, 7, 8] or as text such as "6,7,8" or "Nov-Mar"."""
    if months is None:
        return []
    if isinstance(months, str):
        months = months.split(",")
    found = []
    for part in months if isinstance(months, Iterable) else [months]:
        start, dash, end = part.partition("-") if isinstance(part, str) else (part, "", "")
        first, last = _month(start), _month(end if dash else start)
        found += [(first - 1 + i) % 12 + 1 for i in range((last - first) % 12 + 1)]
    if not found:
        raise ArgumentError.of("months", "must hold at least one month")
    return list(dict.fromkeys(found))


def _month(given: Any) -> int:
    month = given
    if isinstance(given, str):
        given = given.strip()
        month = int(given) if given.isdecimal() and len(given) <= 2 else month_named(given)
    if isinstance(month, bool) or not isinstance(month, Real) or month not in range(1, 13):
        raise ArgumentError.of(
            "months", f"takes months from 1 to 12, as in 6,7,8 or 11-3, got {given!r}"
        )
    return int(float(month))
