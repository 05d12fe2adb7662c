"""The maxima of disjoint blocks and the variance estimates that rest on them.

A stretch that is not a whole number of blocks can be cut in several ways. *Partition* 0 starts
every stretch with a block, the last partition ends every stretch with one, and the others lie
between. Ranks count only the values that the partition covers.
"""

import numpy as np

from pmlei._arrays import Floats, Ints
from pmlei._kernels.compile import kernel
from pmlei._kernels.peaks import Peaks


@kernel
def block_starts(stretches: Ints, block_size: int, partition: int, last_partition: int) -> Ints:
    lengths = stretches[:, 1] - stretches[:, 0]
    starts = np.empty((lengths // block_size).sum(), np.int64)
    block = 0
    for s in range(len(stretches)):
        offset = lengths[s] % block_size * partition // max(last_partition, 1)
        for i in range(lengths[s] // block_size):
            starts[block] = stretches[s, 0] + offset + i * block_size
            block += 1
    return starts


@kernel
def count_observed(starts: Ints, block_size: int, observed_before: Ints) -> Floats:
    """The number of observed values in each block. `observed_before` is empty if all are."""
    sizes = np.empty(starts.size)
    for j in range(starts.size):
        sizes[j] = block_size
        if observed_before.size:
            sizes[j] = observed_before[starts[j] + block_size] - observed_before[starts[j]]
    return sizes


@kernel
def _assign_blocks(positions: Ints, starts: Ints, block_size: int, block_of: Ints) -> None:
    """Give each peak its block, or -1 where the partition leaves it out."""
    block = 0
    for peak in range(positions.size):
        while block + 1 < starts.size and positions[peak] >= starts[block + 1]:
            block += 1
        covered = 0 <= positions[peak] - starts[block] < block_size
        block_of[peak] = block if covered else -1


@kernel
def _rank_maxima(peaks: Peaks, block_of: Ints, sizes: Floats) -> tuple[Ints, Floats]:
    """Sweep the peaks from the top, tie by tie. A block's first peak is its maximum.

    Returns, for each block, the number of values above its maximum, and for each peak, the total
    size of the blocks whose maxima it exceeds.
    """
    above = np.empty(sizes.size, np.int64)
    exceeded = np.empty(block_of.size)
    unmet = 0.0
    for j in range(sizes.size):
        above[j] = -1
        unmet += sizes[j]
    covered = 0
    top = peaks.order.size - 1
    while top >= 0:
        level, larger, bottom = peaks.above[peaks.order[top]], covered, top
        while bottom >= 0 and peaks.above[peaks.order[bottom]] == level:
            block = block_of[peaks.order[bottom]]
            bottom -= 1
            covered += block >= 0
            if block >= 0 and above[block] < 0:
                above[block] = larger
                unmet -= sizes[block]
        while top > bottom:
            exceeded[peaks.order[top]] = unmet
            top -= 1
    for j in range(sizes.size):
        if above[j] < 0:
            above[j] = covered
    return above, exceeded


@kernel
def rank_partition(
    peaks: Peaks, starts: Ints, block_size: int, sizes: Floats
) -> tuple[Ints, Floats]:
    """The number of values above each block's maximum, and the terms B̂ⱼ of Section 4."""
    block_of = np.empty(peaks.positions.size, np.int64)
    _assign_blocks(peaks.positions, starts, block_size, block_of)
    above, exceeded = _rank_maxima(peaks, block_of, sizes)
    terms = np.zeros(sizes.size)
    for peak in range(block_of.size):
        if block_of[peak] >= 0:
            terms[block_of[peak]] += exceeded[peak]
    covered = mean_z = 0.0
    for j in range(sizes.size):
        covered += sizes[j]
        mean_z += sizes[j] * above[j]
    mean_z /= covered * sizes.size
    for j in range(sizes.size):
        z = sizes[j] * above[j] / covered
        expected = mean_z * sizes[j] * sizes.size / covered
        terms[j] = z - mean_z + terms[j] / covered - expected
    return above, terms


@kernel
def mean_bb_variance(
    peaks: Peaks, stretches: Ints, block_size: int, observed_before: Ints, last_partition: int
) -> float:
    """Section 4's σ̂²_dj, averaged over all partitions."""
    total = 0.0
    for partition in range(last_partition + 1):
        starts = block_starts(stretches, block_size, partition, last_partition)
        sizes = count_observed(starts, block_size, observed_before)
        for term in rank_partition(peaks, starts, block_size, sizes)[1]:
            total += term * term / starts.size
    return total / (last_partition + 1)


@kernel
def mean_northrop_variance(
    peaks: Peaks, stretches: Ints, block_size: int, partitions: Ints, last_partition: int
) -> float:
    """exdex's σ̂²_dj for Northrop's variant, averaged over `partitions`.

    A missing value counts here as a low one, which leaves every rank from the top unchanged.
    """
    k = block_starts(stretches, block_size, 0, last_partition).size
    covered = k * block_size
    log_at_most = np.empty(min(peaks.positions.size + block_size, covered) + 1)
    # Where F̂₋ⱼ is 0, exdex takes it as 1 / (m - b + k).
    empty = np.log1p(-1 / k) - np.log(covered - block_size + k)
    for above in range(log_at_most.size):
        log_at_most[above] = np.log1p(-above / covered) if above < covered else empty
    total = 0.0
    block_of = np.empty(peaks.positions.size, np.int64)
    for partition in partitions:
        starts = block_starts(stretches, block_size, partition, last_partition)
        _assign_blocks(peaks.positions, starts, block_size, block_of)
        total += _northrop_variance(peaks, block_of, k, block_size, log_at_most)
    return total / partitions.size


@kernel
def _northrop_variance(
    peaks: Peaks, block_of: Ints, k: int, block_size: int, log_at_most: Floats
) -> float:
    """The variance over j of Ŷⱼ + (k - 1) b · meanᵢ log F̂₋ⱼ(Mᵢ).

    Leaving block j out removes b values, all at most Mᵢ but for the r that exceed it. So the sum
    over i is a constant, plus a step for each value of block j and each maximum below it. The
    step depends on i and on r alone, so running sums over i serve every block's r-th largest.
    """
    above, levels, below, first = _sort_blocks(peaks, block_of, k)
    terms = np.empty(k)
    unfinished = np.empty(k, np.int64)
    for j in range(k):
        terms[j], unfinished[j] = -block_size * log_at_most[above[j]], j
    steps = np.empty(k + 1)
    steps[0] = 0.0
    count, reach, r = k, k, 0
    while count:
        for i in range(reach):
            removed = levels[i] + block_size - r
            steps[i + 1] = steps[i] + log_at_most[removed - 1] - log_at_most[removed]
        kept = reach = 0
        for j in unfinished[:count]:
            if first[j] + r < first[j + 1]:
                exceeded = below[first[j] + r]
                terms[j] += steps[exceeded] * block_size * (k - 1) / k
                unfinished[kept] = j
                kept, reach = kept + 1, max(reach, exceeded)
        count, r = kept, r + 1
    return float(terms.var())


@kernel
def _sort_blocks(peaks: Peaks, block_of: Ints, k: int) -> tuple[Ints, Ints, Ints, Ints]:
    """List each block's peaks from its largest down, as the number of maxima that each exceeds.

    Returns the number of values above each block's maximum; the same from the smallest maximum
    up; the lists, end to end; and where each list starts.
    """
    above, exceeded = _rank_maxima(peaks, block_of, np.ones(k))
    first = np.zeros(k + 1, np.int64)
    for block in block_of:
        first[block + 1] += block >= 0
    for j in range(k):
        first[j + 1] += first[j]
    levels, below = np.full(k, first[k]), np.empty(first[k], np.int64)
    end, unmet = first.copy(), k
    for peak in peaks.order[::-1]:
        block = block_of[peak]
        if block >= 0:
            if end[block] == first[block]:
                unmet -= 1
                levels[unmet] = above[block]
            below[end[block]] = exceeded[peak]
            end[block] += 1
    return above, levels, below, first
