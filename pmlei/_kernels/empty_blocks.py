"""Count the blocks that hold no exceedance, at each level. See `peaks` for the terms.

A *ladder* has a rung for each distinct threshold, from the largest value down to the floor. Rung r
has `exceeding[r]` values strictly above it, and `empty[r]` blocks with none of those. Its
exceedances are the peaks with fewer than `ranks[r]` values above them. The last rung lies below
the floor, where no block is empty.

The fields of `Peaks` come one by one, as numba takes microseconds to type a named tuple.
"""

import numpy as np

from pmlei._kernels.arrays import Ints
from pmlei._kernels.compile import kernel


@kernel
def sliding_ladder(
    above: Ints, order: Ints, floor_ties: int, tied: bool, maxima_above: Ints, repeats: Ints
) -> tuple[Ints, Ints, Ints]:
    """`ranks`, `exceeding` and `empty`, from the ranks of the sliding maxima."""
    size = above.size
    # At first this holds the number of blocks with each maximum. Rungs never overtake those.
    ranks, empty = np.empty(size + 2, np.int64), np.zeros(size + 2, np.int64)
    left = rungs = 0
    for run in range(repeats.size):
        empty[maxima_above[run]] += repeats[run]
        left += repeats[run]
    for seen in range(size + 1):
        if not tied or seen == size or above[order[size - 1 - seen]] == seen:
            met = empty[seen]
            ranks[rungs], empty[rungs] = seen, left
            left -= met
            rungs += 1
    ranks[rungs], empty[rungs] = size + floor_ties, 0
    return ranks[: rungs + 1], ranks[: rungs + 1], empty[: rungs + 1]


@kernel
def disjoint_ladder(
    above: Ints, order: Ints, floor_ties: int, block_of: Ints, repeats: Ints, deepest: int
) -> tuple[Ints, Ints, Ints]:
    """The same for disjoint blocks, each taken `repeats` times, down past `deepest` values."""
    size = above.size
    ranks, exceeding = np.empty(size + 2, np.int64), np.empty(size + 2, np.int64)
    empty = np.empty(size + 2, np.int64)
    unmet = repeats.copy()
    left = repeats.sum()
    rungs = count = 0
    for seen in range(size + 1):
        peak = order[size - 1 - seen] if seen < size else -1
        if peak < 0 or above[peak] == seen:
            ranks[rungs], exceeding[rungs], empty[rungs] = seen, count, left
            rungs += 1
            if count > deepest:
                return ranks[:rungs], exceeding[:rungs], empty[:rungs]
        if peak >= 0 and block_of[peak] >= 0:
            block = block_of[peak]
            count += repeats[block]
            left -= unmet[block]
            unmet[block] = 0
    ranks[rungs], exceeding[rungs], empty[rungs] = size + floor_ties, count + floor_ties, 0
    return ranks[: rungs + 1], exceeding[: rungs + 1], empty[: rungs + 1]


@kernel
def mean_over_levels(exceeding: Ints, empty: Ints, k: int, low: float, high: float) -> float:
    """The mean of -log(empty / k) / τ as the nominal level runs from `low` to `high`.

    Levels at which no value exceeds the threshold are left out; NaN if all are.
    """
    total = weight = 0.0
    for rung in range(exceeding.size):
        start = max(exceeding[rung], k * low)
        stop = k * high if rung + 1 == exceeding.size else min(exceeding[rung + 1], k * high)
        if stop > start and exceeding[rung] > 0:
            total -= (stop - start) * np.log(empty[rung] / k) * k / exceeding[rung]
            weight += stop - start
    return total / weight


@kernel
def count_moments(
    peak_positions: Ints, above: Ints, rank: int, stretches: Ints, block_size: int
) -> tuple[float, float]:
    """The sum, over sliding blocks, of the number of exceedances and of its square."""
    positions = np.empty(rank + 1, np.int64)
    size = 0
    for peak in range(above.size):
        positions[size] = peak_positions[peak]
        size += above[peak] < rank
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
