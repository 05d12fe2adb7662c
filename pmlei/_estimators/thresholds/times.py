"""The times between exceedances, none of which joins two groups or spans a long gap."""

from typing import Any

import numpy as np

from pmlei._estimators.blocks import blocking
from pmlei._estimators.thresholds.exceedances import Exceedances
from pmlei._kernels.times import split_times
from pmlei.base import Ints, Sample


class Times:
    """The series is cut into stretches at each run of more than `longest_gap` missing values."""

    between: Ints
    """From each exceedance to the next, or 0 where a cut lies between them."""
    ends: Ints
    """For each stretch with an exceedance, its length before the first and after the last."""
    idle: int
    """The total length of the stretches without an exceedance."""

    def __init__(self, series: Sample, positions: Ints, longest_gap: int) -> None:
        self.longest_gap = longest_gap
        self.stretches = stretches_of(series, longest_gap)
        self.between, self.ends, self.idle = split_times(positions, self.stretches)
        self.n_whole = self.between.size - (self.ends.size // 2 - 1)
        self.longest = int(self.between.max(initial=0))

    @staticmethod
    def of(series: Sample, exceedances: Exceedances, longest_gap: Any = None) -> "Times":
        """By default, gaps are bridged as in a block that holds one exceedance on average."""
        if longest_gap is None:
            longest = blocking.longest_gap(series.n // exceedances.count)
        else:
            longest = int(series._steps("longest_gap", longest_gap))
        if longest not in exceedances.memo:
            exceedances.memo[longest] = Times(series, exceedances.positions, longest)
        times: Times = exceedances.memo[longest]
        return times


def stretches_of(series: Sample, longest_gap: int) -> Ints:
    """`series.stretches`, kept for the other thresholds of a grid."""
    key = f"stretches {0 if series.complete else longest_gap}"
    if key not in series._memo:
        series._memo[key] = np.ascontiguousarray(series.stretches(longest_gap))
    stretches: Ints = series._memo[key]
    return stretches
