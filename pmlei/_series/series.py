"""The checked series that every estimator works from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pmlei._arrays import Floats, Ints
from pmlei._errors import Note


@dataclass(frozen=True, kw_only=True, eq=False)
class Series:
    """Evenly spaced values whose extremes are the large ones."""

    values: Floats
    """Read-only and contiguous; negated for the lower tail; NaN where missing; never infinite."""
    n: int
    """The number of observed values."""
    bounds: Ints
    """Group g holds `values[bounds[g]:bounds[g + 1]]`."""
    sign: int = 1
    """Times `values`, gives the caller's scale."""
    rows: Ints | None = None
    """The caller's row for each value, or -1 for an absent one. None if they are in step."""
    input_size: int
    """The number of rows that the caller gave."""
    index: Any = None
    """The caller's pandas index or a file's dates, by the caller's rows, if there were any."""
    name: str | None = None
    notes: tuple[Note, ...] = ()
    memo: dict[str, Any] = field(default_factory=dict, repr=False)
    """Work that several fits of this series can share."""

    @property
    def complete(self) -> bool:
        return self.n == self.values.size

    def caller_rows(self) -> Ints:
        """`rows`, spelled out even where they are in step."""
        return np.arange(self.values.size) if self.rows is None else self.rows

    def stretches(self, longest_gap: int) -> Ints:
        """Rows (start, stop) of the groups, cut at each run of more than `longest_gap` missing.

        Every stretch starts and ends with an observed value.
        """
        if self.complete:
            return self.bounds.repeat(2)[1:-1].reshape(-1, 2)
        observed = np.flatnonzero(~np.isnan(self.values))
        is_start = np.zeros(observed.size + 1, dtype=bool)
        is_start[1:-1] = np.diff(observed) > longest_gap + 1
        is_start[np.searchsorted(observed, self.bounds)] = True
        cuts = np.flatnonzero(is_start)
        return np.column_stack((observed[cuts[:-1]], observed[cuts[1:] - 1] + 1))


def read_only(values: Floats) -> Floats:
    """A view that protects the caller's array, and gives each kernel one type to compile for."""
    view = values.view()
    view.flags.writeable = False
    return view
