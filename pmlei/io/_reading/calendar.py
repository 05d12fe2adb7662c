"""Dates from the numbers of their years, months and days."""

from typing import Any

import numpy as np

from pmlei.base import Note

_LATEST_SHORT_YEAR = 40


def from_fields(year: Any, month: Any = 1, day: Any = 1, seconds: Any = 0) -> Any:
    """NaT where the numbers make no date."""
    year, month, day, seconds = np.broadcast_arrays(year, month, day, seconds)
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    valid &= year % 1 + month % 1 + day % 1 == 0
    months = np.where(valid, 12 * (year - 1970) + month - 1, 0).astype(np.int64).view("M8[M]")
    days = months.astype("M8[D]") + np.where(valid, day - 1, 0).astype(np.int64)
    days[~valid | (days.astype("M8[M]") != months)] = np.datetime64("NaT")
    return days + time_of_day(seconds)


def time_of_day(seconds: Any) -> Any:
    """NaT where it is none. The hour may be 24."""
    valid = (seconds >= 0) & (seconds < 90_000)
    return np.rint(np.where(valid, seconds, np.nan) * 1e6).astype("m8[us]")


def with_century(years: Any) -> tuple[Any, list[Note]]:
    """Two-digit years get the century that leaves them closest together."""
    if not (short := years < 100).any():
        return years, []
    distinct = np.unique(years[short])
    last = distinct[::-1][np.diff(distinct, append=distinct[0] + 100)[::-1].argmax()]
    century = (2000 if last <= _LATEST_SHORT_YEAR else 1900) - 100 * (years > last)
    years = years + century * short
    span = f"{np.nanmin(years):g} to {np.nanmax(years):g}"
    return years, [Note(f"Two-digit years were read as {span}.")]
