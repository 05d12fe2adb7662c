"""Check the options for reading a file, and put them as the reader wants them."""

from dataclasses import fields, replace
from pathlib import Path

import pmlei
from pmlei._cli.estimate.source import Source
from pmlei._errors import InputError
from pmlei._files.reading.date_text import month_named
from pmlei._files.reading.delimiters import ONE_COLUMN, WHITESPACE
from pmlei._files.reading.table import Dialect
from pmlei._series.arguments import check_choice, check_whole
from pmlei._series.check import MISSING, TAILS
from pmlei._series.transforms import TRANSFORMS

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "none": ONE_COLUMN}
_FOR_DATES = ("months", "date_column", "day_first", "date_format", "timezone")
_FOR_THE_EXAMPLE = ("example", "tail", "missing", "months", "transform")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def checked(source: Source) -> Source:
    """`source` with a file to read, which is the package's own for `--example`."""
    check_choice("--tail", source.tail, TAILS)
    for name, choices in {
        "missing": MISSING,
        "transform": TRANSFORMS,
        "decimal": (".", ","),
    }.items():
        if getattr(source, name) is not None:
            check_choice(flag(name), getattr(source, name), choices)
    if source.no_dates:
        refuse_date_options(source, "--no-dates was given")
    if not source.example:
        if source.file is None:
            raise InputError("name a file, or - for standard input, or try --example")
        return source
    for field in fields(source):
        if field.name not in _FOR_THE_EXAMPLE and getattr(source, field.name) is not field.default:
            given = "a file" if field.name == "file" else flag(field.name)
            raise InputError(f"--example brings its own data, so does not go with {given}")
    file = str(Path(pmlei.__file__).parent / "data" / "wti.csv")
    return replace(source, file=file, transform=source.transform or "neg-log-returns")


def refuse_date_options(source: Source, cause: str) -> None:
    for name in _FOR_DATES:
        if getattr(source, name) is not None:
            raise InputError(f"{flag(name)} needs dates, but {cause}")


def dialect_of(source: Source) -> Dialect:
    delimiter = source.delimiter
    if delimiter is not None:
        delimiter = _DELIMITERS.get(delimiter.lower(), delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError(
                f"--delimiter must be one character, tab, space or none, got {source.delimiter!r}"
            )
    return Dialect(
        encoding=source.encoding,
        delimiter=delimiter,
        decimal=source.decimal,
        skip=None if source.skip is None else check_whole("--skip", source.skip, 0),
        sheet=source.sheet,
        na_values=tuple(source.na_value or ()),
        day_first=source.day_first,
        date_format=source.date_format,
        timezone=source.timezone,
        wanted=source.column,
    )


def months_of(source: Source) -> list[int]:
    months = []
    for part in [] if source.months is None else source.months.split(","):
        start, dash, end = part.partition("-")
        first, last = _month(start), _month(end if dash else start)
        months += [(first - 1 + i) % 12 + 1 for i in range((last - first) % 12 + 1)]
    return list(dict.fromkeys(months))


def _month(text: str) -> int:
    text = text.strip()
    month = int(text) if text.isdecimal() and len(text) <= 2 else month_named(text)
    if month is None or not 1 <= month <= 12:
        raise InputError(f"--months takes months from 1 to 12, as in 6,7,8 or 11-3, got {text!r}")
    return month
