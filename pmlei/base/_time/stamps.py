"""Dates as whole numbers."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei.base._errors import InputError

# Differences of nanoseconds overflow at 292 years.
_LONGEST_IN_NANOSECONDS = 200
_TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_GREGORIAN_YEAR = 365.2425
_MODEL_YEARS = {"360_day": 360, "noleap": 365, "all_leap": 366, "julian": 365.25}


def holds_dates(index: Any) -> bool:
    """Whether a pandas index holds dates, of any calendar."""
    return index.inferred_type in ("datetime64", "datetime", "date", "period") or _is_cftime(index)


def _is_cftime(index: Any) -> bool:
    return bool(
        index.dtype == object and len(index) and type(index[0]).__module__.startswith("cftime")
    )


@dataclass(frozen=True)
class Stamps:
    instants: Ints
    """Ticks since 1970 on a clock that never jumps."""
    wall: Ints
    """The same on the local clock, which daylight saving moves."""
    unit: str
    """The length of a tick, by numpy's name for it."""
    dates: Any = None
    """The cftime objects, for a calendar that numpy does not have."""

    @classmethod
    def of(cls, index: Any) -> Self:
        import pandas as pd

        if index.hasnans:
            raise InputError(f"the date at position {index.isna().argmax()} is missing")
        if _is_cftime(index):
            return cls._of_cftime(np.asarray(index))
        if isinstance(index, pd.PeriodIndex):
            index = index.to_timestamp()
        elif not isinstance(index, pd.DatetimeIndex):
            zones = {getattr(stamp, "tzinfo", None) for stamp in index}
            index = pd.DatetimeIndex(pd.to_datetime(index, utc=len(zones) > 1))
        if index.unit == "ns" and index.max().year - index.min().year > _LONGEST_IN_NANOSECONDS:
            index = index.as_unit("us")
        instants = index.asi8
        return cls(
            instants, instants if index.tz is None else index.tz_localize(None).asi8, index.unit
        )

    @property
    def day(self) -> int:
        """The ticks in a day."""
        return 86_400 * _TICKS_PER_SECOND[self.unit]

    @classmethod
    def _of_cftime(cls, dates: Any) -> Self:
        import cftime

        if len({getattr(date, "calendar", None) for date in dates}) > 1:
            raise InputError("the dates are not all of one calendar")
        ticks = cftime.date2num(dates, "microseconds since 1970-01-01", dates[0].calendar)
        return cls(ticks := np.asarray(ticks, np.int64), ticks, "us", dates)

    @property
    def days_per_year(self) -> float:
        calendar = None if self.dates is None else self.dates[0].calendar
        return _MODEL_YEARS.get(calendar or "", _GREGORIAN_YEAR)

    @property
    def year(self) -> float:
        """The ticks in a year of this calendar."""
        return self.day * self.days_per_year

    def seconds(self, ticks: Any) -> Floats:
        return np.asarray(ticks / (self.day / 86_400))

    def take(self, rows: Any) -> "Stamps":
        dates = None if self.dates is None else self.dates[rows]
        return replace(self, instants=self.instants[rows], wall=self.wall[rows], dates=dates)

    def months(self) -> Ints:
        """Calendar months since January 1970."""
        if self.dates is not None:
            return np.array([12 * (date.year - 1970) + date.month - 1 for date in self.dates])
        return self.wall.view(f"M8[{self.unit}]").astype("M8[M]").view(np.int64)

    def months_of_days(self, days: Ints) -> Ints:
        """`months` for days since 1970 in this calendar."""
        if self.dates is None:
            return days.view("M8[D]").astype("M8[M]").view(np.int64)
        import cftime

        distinct, places = np.unique(days, return_inverse=True)
        dates = cftime.num2date(distinct, "days since 1970-01-01", self.dates[0].calendar)
        return replace(self, dates=dates).months()[places]

    def text(self, row: int) -> str:
        if self.dates is not None:
            return str(self.dates[row]).removesuffix(" 00:00:00")
        stamp = self.wall.view(f"M8[{self.unit}]")[row]
        return str(np.datetime_as_string(stamp, unit="auto")).replace("T", " ")
