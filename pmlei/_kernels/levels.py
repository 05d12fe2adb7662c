"""Count the blocks that hold no exceedance, at each level. See `peaks` for the terms.

A *ladder* has a rung for each distinct threshold, from the largest value down to the floor. Rung r
has `exceeding[r]` values strictly above it, and a share `empty[r]` of blocks with none of those.
The last rung lies below the floor, where no block is empty.
"""

import numpy as np

from pmlei._arrays import Floats, Ints
from pmlei._kernels.compile import kernel
from pmlei._kernels.peaks import Peaks


@kernel
def sliding_ladder(peaks: Peaks, above: Ints, repeats: Ints) -> tuple[Ints, Ints, Floats]:
    """`ranks`, `exceeding` and `empty`, from the ranks of the sliding maxima.

    The exceedances of rung r are the peaks with fewer than `ranks[r]` values above them.
    """
    size = peaks.above.size
    blocks = np.zeros(size + 1, np.int64)
    for run in range(above.size):
        blocks[above[run]] += repeats[run]
    ranks, empty = np.empty(size + 2, np.int64), np.empty(size + 2)
    total = left = blocks.sum()
    rungs = 0
    for seen in range(size + 1):
        if seen == size or peaks.above[peaks.order[size - 1 - seen]] == seen:
            ranks[rungs], empty[rungs] = seen, left / total
            left -= blocks[seen]
            rungs += 1
    ranks[rungs], empty[rungs] = size + peaks.floor_ties, 0.0
    return ranks[: rungs + 1], ranks[: rungs + 1], empty[: rungs + 1]


@kernel
def disjoint_ladder(
    peaks: Peaks, block_of: Ints, repeats: Ints, deepest: int
) -> tuple[Ints, Ints, Floats]:
    """The same for disjoint blocks, each taken `repeats` times, down past `deepest` values."""
    size = peaks.above.size
    ranks, exceeding = np.empty(size + 2, np.int64), np.empty(size + 2, np.int64)
    empty = np.empty(size + 2)
    unmet = repeats.copy()
    total = left = repeats.sum()
    rungs = count = 0
    for seen in range(size + 1):
        peak = peaks.order[size - 1 - seen] if seen < size else -1
        if peak < 0 or peaks.above[peak] == seen:
            ranks[rungs], exceeding[rungs], empty[rungs] = seen, count, left / total
            rungs += 1
            if count > deepest:
                return ranks[:rungs], exceeding[:rungs], empty[:rungs]
        if peak >= 0 and block_of[peak] >= 0:
            block = block_of[peak]
            count += repeats[block]
            left -= unmet[block]
            unmet[block] = 0
    ranks[rungs], empty[rungs] = size + peaks.floor_ties, 0.0
    exceeding[rungs] = count + peaks.floor_ties
    return ranks[: rungs + 1], exceeding[: rungs + 1], empty[: rungs + 1]


@kernel
def mean_over_levels(exceeding: Ints, empty: Floats, k: int, low: float, high: float) -> float:
    """The mean of -log(empty) / τ as the nominal level runs from `low` to `high`.

    Levels at which no value exceeds the threshold are left out; NaN if all are.
    """
    total = weight = 0.0
    for rung in range(exceeding.size):
        start = max(exceeding[rung], k * low)
        stop = k * high if rung + 1 == exceeding.size else min(exceeding[rung + 1], k * high)
        if stop > start and exceeding[rung] > 0:
            total -= (stop - start) * np.log(empty[rung]) * k / exceeding[rung]
            weight += stop - start
    return total / weight


@kernel
def count_moments(peaks: Peaks, rank: int, stretches: Ints, block_size: int) -> tuple[float, float]:
    """The sum, over sliding blocks, of the number of exceedances and of its square."""
    positions = np.empty(peaks.above.size + 1, np.int64)
    size = 0
    for peak in range(peaks.above.size):
        positions[size] = peaks.positions[peak]
        size += peaks.above[peak] < rank
    # Exceedance i lies in the blocks that begin in [start, stops[i]). Those from `first` on share
    # some of them, and `ends` is the sum of their stops.
    total = pairs = s = first = ends = 0
    stops = np.empty(size, np.int64)
    for i in range(size):
        while positions[i] >= stretches[s, 1]:
            s += 1
        start = max(positions[i] - block_size + 1, stretches[s, 0])
        stops[i] = min(positions[i], stretches[s, 1] - block_size) + 1
        while stops[first] <= start:
            ends -= stops[first]
            first += 1
        total += stops[i] - start
        pairs += ends - (i - first) * start
        ends += stops[i]
    return float(total), total + 2.0 * pairs
