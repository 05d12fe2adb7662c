"""Lengths of time, from text such as "48h" or from the timedelta of any library."""

import datetime
import re
from typing import Any, Self

import numpy as np

from pmlei.base._errors import ArgumentError

Length = float | str | datetime.timedelta | np.timedelta64
"""A number of time steps, or on dated data a duration."""

DAY = 86_400
YEAR = 365.2425 * DAY
_SPELLINGS = {
    1e-9: "ns",
    1e-6: "us µs",
    1e-3: "ms",
    1: "s sec secs second seconds",
    60: "min mins minute minutes",
    3600: "h hr hrs hour hours",
    DAY: "d day days",
    7 * DAY: "w week weeks",
    YEAR / 12: "mo month months",
    YEAR: "y yr year years",
}
_SECONDS = {word: seconds for seconds, words in _SPELLINGS.items() for word in words.split()}
_NUMPY_UNITS = {"m": "min", "M": "month"}
_OFFSET_UNITS = {"MS": "mo", "ME": "mo", "YS": "y", "YE": "y", "W": "w"}
_TERM = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*([^\W\d]+)\s*")


class Duration(str):
    """A length of time, which shows as the text that it was given in."""

    seconds: float
    in_months: bool
    """Whether it was given in months or years, whose length depends on the calendar."""

    def __new__(cls, text: str, seconds: float = 0.0, in_months: bool = False) -> Self:
        duration = super().__new__(cls, text)
        duration.seconds, duration.in_months = seconds, in_months
        return duration

    def __format__(self, specification: str) -> str:
        # It stands where a count would, so it must bear a count's format.
        return str(self)


def as_duration(name: str, value: Any) -> Duration | None:
    """`value` as a duration, or None if it is not meant as one."""
    if type(value) in (int, float):
        return None
    if isinstance(value, Duration):
        return value
    if isinstance(value, str):
        return _parse(name, value)
    if type(value).__name__ in ("relativedelta", "DateOffset"):
        return _parse(name, _calendar_text(value), shown=value)
    if hasattr(value, "freqstr") and hasattr(value, "n"):
        unit = _OFFSET_UNITS.get(value.rule_code.partition("-")[0], value.rule_code)
        return _parse(name, f"{value.n}{unit}", shown=value)
    value = value.as_py() if hasattr(value, "as_py") else value
    if getattr(getattr(value, "dtype", None), "kind", None) == "m" and np.ndim(value) == 0:
        stored = np.asarray(value)
        unit, multiple = np.datetime_data(stored.dtype)
        count = int(stored.astype(np.int64)) * multiple
        return _parse(name, f"{count} {_NUMPY_UNITS.get(unit, unit)}", shown=value)
    if not isinstance(value, datetime.timedelta):
        return None
    if not value >= datetime.timedelta(0):
        raise ArgumentError.of(name, f"cannot be a negative duration, got {value}")
    return Duration(str(value), value / datetime.timedelta(seconds=1))


def _calendar_text(offset: Any) -> str:
    """dateutil's and pandas's offsets hold a count for each unit."""
    units = ("years", "months", "days", "hours", "minutes", "seconds")
    counts = (
        offset.kwds if hasattr(offset, "kwds") else {unit: getattr(offset, unit) for unit in units}
    )
    times = getattr(offset, "n", 1)
    return " ".join(
        f"{count * times} {unit}" for unit, count in counts.items() if count and unit.endswith("s")
    )


def _parse(name: str, text: str, shown: Any = None) -> Duration:
    # To pandas, MS is months and not milliseconds.
    terms = [
        (float(count), 0 if unit == "MS" else _SECONDS.get(unit.lower(), 0))
        for count, unit in _TERM.findall(text)
    ]
    if not terms or _TERM.sub("", text) or not all(unit for _, unit in terms):
        raise ArgumentError.of(
            name,
            "must be a number, or a duration such as 30min, 48h, 5d or 1year, got "
            f"{text if shown is None else shown!r}",
        )
    seconds = sum(count * unit for count, unit in terms)
    return Duration(text, seconds, any(unit > 7 * DAY for _, unit in terms))


def describe(seconds: float) -> str:
    """A time step in words, such as "10 minutes"."""
    units = {
        "year": YEAR,
        "month": YEAR / 12,
        "week": 7 * DAY,
        "day": DAY,
        "hour": 3600,
        "minute": 60,
    }
    for unit, length in units.items():
        count = round(seconds / length)
        if count and abs(seconds / length - count) < (0.01 if length <= 7 * DAY else 1e-9):
            return _counted(count, unit)
    return _counted(float(f"{seconds:.3g}"), "second")


def _counted(count: float, unit: str) -> str:
    return f"{count:g} {unit}{'' if count == 1 else 's'}"
