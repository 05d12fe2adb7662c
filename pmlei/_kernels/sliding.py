"""The maxima of sliding blocks, from the peaks alone."""

import numpy as np

from pmlei._kernels.arrays import Ints
from pmlei._kernels.compile import kernel
from pmlei._kernels.peaks import Peaks


def sliding_maxima(peaks: Peaks, stretches: Ints, block_size: int) -> tuple[Ints, Ints]:
    """Runs of consecutive blocks with one maximum, in time order.

    Returns, for each run, the number of values above its maximum and the number of its blocks.
    """
    # Each peak leads at most one run, and is followed by at most one run on the floor.
    capacity = 2 * peaks.positions.size + len(stretches) + 1
    above, repeats = np.empty(capacity, np.int64), np.empty(capacity, np.int64)
    runs = _fill_runs(peaks.positions, peaks.above, stretches, block_size, above, repeats)
    return above[:runs], repeats[:runs]


@kernel
def _fill_runs(
    positions: Ints, peak_above: Ints, stretches: Ints, block_size: int, above: Ints, repeats: Ints
) -> int:
    """A peak leads the blocks that hold it, until the next peak as large enters them.

    Going through the peaks in time order, each takes those of its blocks that are still free.
    """
    runs = peak = 0
    ends = _ends_of_leads(positions, peak_above, block_size)
    for s in range(len(stretches)):
        free, last = stretches[s, 0], stretches[s, 1] - block_size + 1
        while peak < positions.size and positions[peak] < stretches[s, 1]:
            # Runs are written always and kept if not empty, so there is no branch to mispredict.
            start = max(free, positions[peak] - block_size + 1)
            above[runs], repeats[runs] = positions.size, start - free
            runs += start > free
            free = max(start, min(ends[peak], last))
            above[runs], repeats[runs] = peak_above[peak], free - start
            runs += free > start
            peak += 1
        above[runs], repeats[runs] = positions.size, last - free
        runs += last > free
    return runs


@kernel
def _ends_of_leads(positions: Ints, above: Ints, block_size: int) -> Ints:
    """For each peak, the first block that has lost it or has gained a peak as large."""
    ends, waiting = np.empty_like(positions), np.empty_like(positions)
    count = 0
    for peak in range(positions.size):
        enters = positions[peak] - block_size + 1
        while count and above[waiting[count - 1]] >= above[peak]:
            count -= 1
            ends[waiting[count]] = min(ends[waiting[count]], enters)
        ends[peak], waiting[count] = positions[peak] + 1, peak
        count += 1
    return ends
