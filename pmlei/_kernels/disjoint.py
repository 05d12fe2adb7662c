"""The maxima of disjoint blocks and the variance estimates that rest on them.

A stretch that is not a whole number of blocks can be cut in several ways. *Partition* 0 starts
every stretch with a block, the last partition ends every stretch with one, and the others lie
between. Ranks count only the values that the partition covers.
"""

import math
from typing import Any

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.compile import kernel
from pmlei._kernels.peaks import Peaks

# An unsigned index spares numba's check for a negative one, which dominates the inner loops.
_index: Any = np.uint64


@kernel
def count_blocks(lengths: Ints, block_size: int) -> tuple[int, int, int]:
    """The number of blocks, the length of the stretches that hold one, and the last partition."""
    blocks = span = last_partition = 0
    for length in lengths:
        if length >= block_size:
            blocks += length // block_size
            span += length
            last_partition = max(last_partition, length % block_size)
    return blocks, span, last_partition


@kernel
def block_starts(stretches: Ints, block_size: int, partition: int, last_partition: int) -> Ints:
    lengths = np.empty(len(stretches), np.int64)
    for s in range(len(stretches)):
        lengths[s] = stretches[s, 1] - stretches[s, 0]
    starts = np.empty(count_blocks(lengths, block_size)[0], np.int64)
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
def assign_blocks(positions: Ints, starts: Ints, block_size: int, block_of: Ints) -> None:
    """Give each peak its block, or -1 where the partition leaves it out."""
    block = 0
    for peak in range(positions.size):
        while block + 1 < starts.size and positions[peak] >= starts[block + 1]:
            block += 1
        covered = 0 <= positions[peak] - starts[block] < block_size
        block_of[peak] = block if covered else -1


@kernel
def _rank_maxima(
    positions: Ints, peak_above: Ints, starts: Ints, block_size: int, sizes: Floats, lower: Ints
) -> tuple[Ints, Ints]:
    """Each block's peaks, as a row (first, end), and the number of values above its maximum.

    Fills `lower`: for each rank, the total size of the blocks whose maxima lie below it.
    """
    floor = positions.size
    own, ranks = np.empty((starts.size, 2), np.int64), np.empty(starts.size, np.int64)
    # At first `lower` counts the peaks that the partition leaves out, by rank.
    lower[:] = 0
    peak = covered = 0
    for j in range(starts.size):
        while peak < floor and positions[peak] < starts[j]:
            lower[peak_above[peak] + 1] += 1
            peak += 1
        own[j, 0], rank = peak, floor
        stop = starts[j] + block_size
        while peak < floor and positions[_index(peak)] < stop:
            rank = min(rank, peak_above[_index(peak)])
            peak += 1
        own[j, 1], ranks[j] = peak, rank
        covered += peak - own[j, 0]
    above = ranks.copy()
    if covered < floor:
        for left_out in range(peak, floor):
            lower[peak_above[left_out] + 1] += 1
        _accumulate(lower)
        for j in range(starts.size):
            above[j] -= lower[ranks[j]]
        lower[:] = 0
    for j in range(starts.size):
        lower[0] += int(sizes[j])
        lower[ranks[j]] -= int(sizes[j])
    _accumulate(lower)
    return own, above


@kernel
def _accumulate(counts: Ints) -> None:
    total = 0
    for i in range(counts.size):
        total += counts[i]
        counts[i] = total


@kernel
def rank_partition(
    positions: Ints, peak_above: Ints, starts: Ints, block_size: int, sizes: Floats, work: Ints
) -> tuple[Ints, float]:
    """The number of values above each block's maximum, and σ̂²_dj of Section 4.

    `work` has one place more than there are peaks.
    """
    own, above = _rank_maxima(positions, peak_above, starts, block_size, sizes, work)
    k = sizes.size
    covered = mean_z = squares = 0.0
    for j in range(k):
        covered += sizes[j]
        mean_z += sizes[j] * above[j]
    mean_z /= covered * k
    for j in range(k):
        exceeded = 0
        for peak in range(_index(own[j, 0]), _index(own[j, 1])):
            exceeded += work[_index(peak_above[peak])]
        z = sizes[j] * above[j] / covered
        squares += (z - mean_z + (exceeded - mean_z * sizes[j] * k) / covered) ** 2
    return above, squares / k


@kernel
def mean_bb_variance(
    peaks: Peaks, stretches: Ints, block_size: int, observed_before: Ints, last_partition: int
) -> float:
    """Section 4's σ̂²_dj, averaged over all partitions."""
    total, work = 0.0, np.empty(peaks.above.size + 1, np.int64)
    for partition in range(last_partition + 1):
        starts = block_starts(stretches, block_size, partition, last_partition)
        sizes = count_observed(starts, block_size, observed_before)
        total += rank_partition(peaks.positions, peaks.above, starts, block_size, sizes, work)[1]
    return total / (last_partition + 1)


def mean_northrop_variance(
    peaks: Peaks, stretches: Ints, block_size: int, k: int, partitions: Ints, last_partition: int
) -> float:
    """exdex's σ̂²_dj for Northrop's variant, averaged over `partitions`.

    A missing value counts here as a low one, which leaves every rank from the top unchanged.
    """
    covered = k * block_size
    larger = np.arange(min(peaks.above.size + block_size + 1, covered))
    # Where F̂₋ⱼ is 0, exdex takes it as 1 / (m - b + k).
    empty = math.log((1 - 1 / k) / (covered - block_size + k))
    log_at_most = np.append(np.log1p(larger / -covered), empty)
    ranked = peaks.positions, peaks.above, peaks.order
    return _mean_northrop(*ranked, stretches, block_size, partitions, last_partition, log_at_most)


@kernel
def _mean_northrop(
    positions: Ints,
    peak_above: Ints,
    order: Ints,
    stretches: Ints,
    block_size: int,
    partitions: Ints,
    last_partition: int,
    log_at_most: Floats,
) -> float:
    total, lower = 0.0, np.empty(order.size + 1, np.int64)
    for partition in partitions:
        starts = block_starts(stretches, block_size, partition, last_partition)
        ones = np.ones(starts.size)
        own, above = _rank_maxima(positions, peak_above, starts, block_size, ones, lower)
        levels, exceeded = _sort_blocks(peak_above, order, own, above, lower)
        total += _northrop_variance(own, above, levels, exceeded, block_size, log_at_most)
    return total / partitions.size


@kernel
def _northrop_variance(
    own: Ints, above: Ints, levels: Ints, exceeded: Ints, block_size: int, log_at_most: Floats
) -> float:
    """The variance over j of Ŷⱼ + (k - 1) b · meanᵢ log F̂₋ⱼ(Mᵢ).

    Leaving block j out removes b values, all at most Mᵢ but for the r that exceed it. So the sum
    over i is a constant, plus a step for each value of block j and each maximum below it. The
    step depends on i and on r alone, so running sums over i serve every block's r-th largest.
    """
    k = above.size
    terms = np.empty(k)
    unfinished = np.empty(k, np.int64)
    for j in range(k):
        terms[j], unfinished[j] = -block_size * log_at_most[above[j]], j
    steps = np.empty(k + 1)
    steps[0] = 0.0
    count, reach, r, weight = k, k, 0, block_size * (k - 1) / k
    while count:
        running = 0.0
        for i in range(reach):
            removed = levels[i] + block_size - r
            running += log_at_most[_index(removed - 1)] - log_at_most[_index(removed)]
            steps[i + 1] = running
        kept = reach = 0
        for place in range(count):
            j = _index(unfinished[place])
            if own[j, 0] + r < own[j, 1]:
                below = exceeded[_index(own[j, 0] + r)]
                terms[j] += steps[_index(below)] * weight
                unfinished[kept] = j
                kept, reach = kept + 1, max(reach, below)
        count, r = kept, r + 1
    return float(terms.var())


@kernel
def _sort_blocks(
    peak_above: Ints, order: Ints, own: Ints, above: Ints, lower: Ints
) -> tuple[Ints, Ints]:
    """`above` from the smallest maximum up, and how many maxima each peak exceeds.

    The peaks keep their blocks' places, but go from the largest down within each block. Those
    outside the partition go to a spare block at the end.
    """
    k, size = above.size, order.size
    block_of, end = np.full(size, k), np.full(k + 1, size)
    for j in range(k):
        end[j] = own[j, 0]
        for peak in range(_index(own[j, 0]), _index(own[j, 1])):
            block_of[peak] = j
    exceeded = np.empty(2 * size, np.int64)
    for seen in range(size):
        peak = _index(order[_index(size - 1 - seen)])
        block = _index(block_of[peak])
        exceeded[_index(end[block])] = lower[_index(peak_above[peak])]
        end[block] += 1
    # A maximum's place is the number of maxima that it exceeds. Tied ones follow each other.
    levels, ties = np.empty(k, np.int64), np.zeros(k, np.int64)
    for j in range(k):
        place = exceeded[own[j, 0]] if own[j, 0] < own[j, 1] else 0
        levels[place + ties[place]] = above[j]
        ties[place] += 1
    return levels, exceeded
