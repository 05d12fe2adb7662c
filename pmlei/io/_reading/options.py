"""The options of reading, checked before any file is opened."""

import io
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from pmlei.base import ArgumentError, check_choice, check_flag, check_whole, spell

File = str | os.PathLike[str]
Key = str | int
"""A name, or a position from 1."""
Codes = str | float | Iterable[str | float] | None

WHITESPACE = " "
ONE_COLUMN = "\0"
DATE_OPTIONS = ("date_column", "day_first", "date_format", "timezone")
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "none": ONE_COLUMN}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The arguments of `read`, with positions as text. None leaves one to be detected."""

    column: str | None = None
    group_by: str | None = None
    na_values: tuple[str, ...] = ()
    dates: bool = True
    date_column: tuple[str, ...] | None = None
    day_first: bool | None = None
    date_format: str | None = None
    timezone: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip: int | None = None
    sheet: str | None = None


def check_options(*, dates: Any, file: Any = None, **given: Any) -> ReadOptions:
    """From the arguments of a reader. Its `file` is no option."""
    checked = {name: _CHECKS[name](name, each) for name, each in given.items() if each is not None}
    if not check_flag("dates", dates):
        for name in filter(checked.__contains__, DATE_OPTIONS):
            raise ArgumentError.of(name, f"needs dates, but {spell('dates', False)} was given")
    return ReadOptions(dates=bool(dates), **checked)


def check_file(file: Any) -> str:
    path = os.fspath(file) if isinstance(file, os.PathLike) else file
    if not isinstance(path, str) or not path or "\0" in path:
        got = repr(path) if isinstance(path, str) else type(file).__name__
        raise ArgumentError.of("file", f"must be a path, got {got}")
    return os.path.expanduser(path)  # noqa: PTH111, as Path would tidy the name in messages.


def check_key(name: str, key: Any) -> str:
    if isinstance(key, str):
        return key
    if isinstance(key, bool) or not isinstance(key, Real) or key < 1:
        raise ArgumentError.of(name, f"must be a name, or a position from 1, got {key!r}")
    return str(check_whole(name, key, 1))


def _as_list(given: Any) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes | dict)
    return list(given) if several else [given]


def _keys(name: str, given: Any) -> tuple[str, ...]:
    keys = tuple(check_key(name, key) for key in _as_list(given))
    if not keys:
        raise ArgumentError.of(name, "must name at least one column")
    return keys


def _codes(name: str, given: Any) -> tuple[str, ...]:
    codes = _as_list(given)
    if any(isinstance(code, bool) or not isinstance(code, str | Real) for code in codes):
        raise ArgumentError.of(name, f"must be a number, a word or a list of them, got {given!r}")
    return tuple(map(str, codes))


def _delimiter(name: str, given: Any) -> str:
    delimiter = _DELIMITERS.get(given.lower(), given) if isinstance(given, str) else ""
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise ArgumentError.of(name, f"must be one character, tab, space or none, got {given!r}")
    return delimiter


def _encoding(name: str, given: Any) -> str:
    try:
        io.TextIOWrapper(io.BytesIO(), given)
    except (LookupError, TypeError, ValueError) as error:
        raise ArgumentError.of(name, f"{given} is not a known text encoding") from error
    return str(given)


def _timezone(name: str, given: Any) -> str:
    try:
        return ZoneInfo(str(given)).key
    except (KeyError, ValueError, OSError) as error:
        problem = f"must be a name such as Europe/Paris, got {given!r}"
        raise ArgumentError.of(name, problem) from error


def _date_format(name: str, given: Any) -> str:
    if not isinstance(given, str) or not ("%" in given or given == "ISO8601"):
        raise ArgumentError.of(name, f"must be a format such as %d/%m/%Y, got {given!r}")
    try:
        pd.to_datetime(["0"], format=given, errors="coerce")
    except (ValueError, re.error) as error:
        raise ArgumentError.of(name, f"{given} cannot be used: {error}") from error
    return given


_CHECKS: dict[str, Any] = {
    "column": check_key,
    "group_by": check_key,
    "na_values": _codes,
    "date_column": _keys,
    "day_first": check_flag,
    "date_format": _date_format,
    "timezone": _timezone,
    "delimiter": _delimiter,
    "decimal": lambda name, given: check_choice(name, given, (".", ",")),
    "encoding": _encoding,
    "skip": lambda name, given: check_whole(name, given, 0),
    "sheet": check_key,
}
