"""The maxima of sliding blocks, from the peaks alone."""

import numpy as np

from pmlei._arrays import Ints
from pmlei._kernels.compile import kernel
from pmlei._kernels.peaks import Peaks


def sliding_maxima(peaks: Peaks, stretches: Ints, block_size: int) -> tuple[Ints, Ints]:
    """Runs of consecutive blocks with one maximum, in time order.

    Returns, for each run, the number of values above its maximum and the number of its blocks.
    """
    # Each peak leads at most one run, and is followed by at most one run on the floor.
    capacity = 2 * peaks.positions.size + len(stretches)
    above, repeats = np.empty(capacity, np.int64), np.empty(capacity, np.int64)
    queue = np.empty(1 << block_size.bit_length(), np.int64)
    runs = _fill_runs(peaks.positions, peaks.above, stretches, block_size, queue, above, repeats)
    return above[:runs], repeats[:runs]


@kernel
def _fill_runs(
    positions: Ints,
    peak_above: Ints,
    stretches: Ints,
    block_size: int,
    queue: Ints,
    above: Ints,
    repeats: Ints,
) -> int:
    """Slide from event to event: a peak enters the block, or the leading peak leaves it.

    `queue` is a ring of the peaks that may yet lead, the largest at its head.
    """
    ring = queue.size - 1
    runs = entering = 0
    for s in range(len(stretches)):
        start, stop = stretches[s, 0], stretches[s, 1]
        head = tail = 0
        leader = -2
        while start + block_size <= stop:
            while entering < positions.size and positions[entering] < start + block_size:
                while tail > head and peak_above[queue[(tail - 1) & ring]] >= peak_above[entering]:
                    tail -= 1
                queue[tail & ring] = entering
                tail += 1
                entering += 1
            if tail > head and positions[queue[head & ring]] < start:
                head += 1
            until = stop - block_size + 1
            if entering < positions.size:
                until = min(until, positions[entering] - block_size + 1)
            current = queue[head & ring] if tail > head else -1
            if current >= 0:
                until = min(until, positions[current] + 1)
            if current != leader:
                leader = current
                above[runs] = peak_above[current] if current >= 0 else positions.size
                repeats[runs] = 0
                runs += 1
            repeats[runs - 1] += until - start
            start = until
    return runs
