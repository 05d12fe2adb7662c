"""Where each of the caller's rows goes in the series."""

from collections.abc import Callable
from typing import NamedTuple

from pmlei._kernels.arrays import Ints
from pmlei.base._notes import Note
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
