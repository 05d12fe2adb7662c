"""Pairs of blocks, counted by how many values of one exceed the maximum of the other.

A *segment* is a range (first, length) of the starts of consecutive blocks that hold the same peaks.
"""

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.compile import kernel


@kernel
def largest_ranks(
    positions: Ints, peak_above: Ints, firsts: Ints, block_size: int, depth: int
) -> Ints:
    """For each segment, how many values exceed its largest, its second largest, and so on.

    A value that is no peak exceeds no maximum, and gets the number of peaks.
    """
    ranks = np.full((firsts.size, depth), positions.size, np.int64)
    start = 0
    for segment in range(firsts.size):
        while start < positions.size and positions[start] < firsts[segment]:
            start += 1
        row, peak = ranks[segment], start
        while peak < positions.size and positions[peak] < firsts[segment] + block_size:
            place = depth
            while place and row[place - 1] > peak_above[peak]:
                place -= 1
                if place + 1 < depth:
                    row[place + 1] = row[place]
            if place < depth:
                row[place] = peak_above[peak]
            peak += 1
    return ranks


@kernel
def overlapping_pairs(firsts: Ints, lengths: Ints, ranks: Ints, block_size: int) -> Floats:
    """Entry m is the number of ordered pairs of blocks that overlap and count m values or more."""
    pairs = np.zeros(ranks.shape[1] + 1)
    start = 0
    for one in range(firsts.size):
        while firsts[start] + lengths[start] + block_size <= firsts[one]:
            start += 1
        other = start
        while other < firsts.size and firsts[other] < firsts[one] + lengths[one] + block_size:
            lead, sizes = firsts[one] - firsts[other], (lengths[one], lengths[other])
            count = _before(lead + block_size, *sizes) - _before(lead - block_size + 1, *sizes)
            pairs[0] += count
            m = 0
            while m < ranks.shape[1] and ranks[one, m] < ranks[other, 0]:
                m += 1
                pairs[m] += count
            other += 1
    return pairs


@kernel
def _before(lead: int, length: int, other_length: int) -> int:
    """The number of i in range(length) and j in range(other_length) with j < i + lead."""
    late = lead - other_length
    return _triangle(lead + length) - _triangle(lead) - _triangle(late + length) + _triangle(late)


@kernel
def _triangle(side: int) -> int:
    return side * (side - 1) // 2 if side > 0 else 0
