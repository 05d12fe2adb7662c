"""Dates as whole numbers."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pmlei._kernels.arrays import Ints
from pmlei.base._errors import InputError

# Differences of nanoseconds overflow at 292 years.
_LONGEST_IN_NANOSECONDS = 200


def holds_dates(index: Any) -> bool:
    """`index` is a pandas index or, from a file, an array of dates."""
    if isinstance(index, np.ndarray):
        return bool(index.dtype.kind == "M")
    return index.inferred_type in ("datetime64", "datetime", "date", "period")


@dataclass(frozen=True)
class Stamps:
    instants: Ints
    """Ticks since 1970 on a clock that never jumps."""
    wall: Ints
    """The same on the local clock, which daylight saving moves."""
    unit: str
    """The length of a tick, by numpy's name for it."""

    @classmethod
    def of(cls, index: Any) -> Self:
        if isinstance(index, np.ndarray):
            ticks = index.astype("M8[us]").view(np.int64)
            return cls(ticks, ticks, "us")
        import pandas as pd

        if index.hasnans:
            raise InputError(f"the date at position {index.isna().argmax()} is missing")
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
        return int(np.timedelta64(1, "D").astype(f"m8[{self.unit}]").astype(np.int64))

    def take(self, rows: Any) -> "Stamps":
        return Stamps(self.instants[rows], self.wall[rows], self.unit)

    def months(self) -> Ints:
        """Calendar months since January 1970."""
        return self.wall.view(f"M8[{self.unit}]").astype("M8[M]").view(np.int64)

    def text(self, row: int) -> str:
        stamp = self.wall.view(f"M8[{self.unit}]")[row]
        return str(np.datetime_as_string(stamp, unit="auto")).replace("T", " ")
