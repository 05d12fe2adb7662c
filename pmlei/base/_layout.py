"""Where each of the caller's rows goes in the series."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei.base._notes import Note
from pmlei.base._time.clock import Clock
from pmlei.base._time.stamps import Stamps

Place = Callable[[int], str]
"""Names a row in a message, as "position 3" or "line 5"."""


def position(row: int) -> str:
    return f"position {row}"


class Layout(NamedTuple):
    rows: Ints | None = None
    """The caller's row for each place in the series, or -1. None if they are in step."""
    groups: Ints | None = None
    """A number for each place, which changes where a new group starts."""
    notes: tuple[Note, ...] = ()
    stamps: Stamps | None = None
    """The dates, by the caller's rows."""
    business_days: bool = False
    clock: Clock | None = None
    """None unless the dates follow a grid."""
    exact: bool = True
    """Whether places tell the time between rows, and are not rounded, closed up or only counted."""
    days: Floats | None = None
    """The time of each place, where a group may begin or end without a row."""

    def arrange(self, values: Floats) -> Floats:
        """The caller's `values` in their places, with NaN for the absent."""
        return values if self.rows is None else np.where(self.rows >= 0, values[self.rows], np.nan)

    def rows_at(self, places: Ints) -> Ints:
        return places if self.rows is None else self.rows[places]
