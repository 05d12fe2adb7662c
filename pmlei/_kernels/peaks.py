"""Find and rank the few values that can be block maxima.

A *stretch* is a row (start, stop) of positions, at least one block long, that blocks stay within.
A *floor* is a value that no block maximum lies below, and the *peaks* are the values above it.
"""

from typing import NamedTuple

import numpy as np

from pmlei._arrays import Floats, Ints
from pmlei._kernels.compile import kernel


class Peaks(NamedTuple):
    """The values above the floor, reduced to their places and ranks."""

    positions: Ints
    """Where they are, in time order."""
    above: Ints
    """For each, how many values are strictly larger."""
    order: Ints
    """Indices into `positions`, from the smallest peak to the largest."""
    floor_ties: int
    """How many values equal the floor."""
    largest_tie: int
    """The size of the largest set of equal values, at or above the floor."""


def find_peaks(values: Floats, stretches: Ints, block_size: int) -> Peaks:
    floor = _find_floor(values, stretches, block_size)
    positions, heights, floor_ties = _select_above(values, stretches, floor, block_size)
    order = heights.argsort()
    above = np.empty_like(order)
    largest_tie = _count_larger(heights, order, above)
    return Peaks(positions, above, order, floor_ties, max(largest_tie, floor_ties))


@kernel
def _find_floor(values: Floats, stretches: Ints, block_size: int) -> float:
    """Hop from one value at or above the floor to the farthest such value within a block.

    Most of the data is hopped over unread. Where no hop exists, the floor drops to the maximum
    of the block's second half: not the whole block's, or falling data would advance by single
    steps. Two places always hold an observed value, as does half a block.
    """
    half = max(2, (block_size + 1) // 2)
    floor = np.inf
    for s in range(len(stretches)):
        last = stretches[s, 0] - 1
        while last + block_size < stretches[s, 1]:
            end = last + block_size
            hop = end
            while hop > last and not values[hop] >= floor:
                hop -= 1
            if hop == last:
                floor = -np.inf
                for i in range(end - half + 1, end + 1):
                    if values[i] >= floor:
                        floor, hop = values[i], i
            last = hop
    return floor


def _select_above(
    values: Floats, stretches: Ints, floor: float, block_size: int
) -> tuple[Ints, Floats, int]:
    # Stationary data have about k log(k) / θ peaks. Other data get one more pass, at full size.
    capacity = min(values.size, 4096 + 64 * (values.size // block_size))
    while True:
        positions, heights = np.empty(capacity, np.int64), np.empty(capacity)
        count, ties = _fill_above(values, stretches, floor, positions, heights)
        if count <= capacity:
            return positions[:count], heights[:count], ties
        capacity = count


@kernel
def _fill_above(
    values: Floats, stretches: Ints, floor: float, positions: Ints, heights: Floats
) -> tuple[int, int]:
    """Store the peaks while there is room, and count them and the values equal to the floor."""
    count = ties = 0
    for s in range(len(stretches)):
        start = stretches[s, 0]
        stretch = values[start : stretches[s, 1]]
        for i in range(stretch.size):
            value = stretch[i]
            if value >= floor:
                if value == floor:
                    ties += 1
                    continue
                if count < positions.size:
                    positions[count], heights[count] = start + i, value
                count += 1
    return count, ties


@kernel
def _count_larger(heights: Floats, order: Ints, above: Ints) -> int:
    """Fill `above`, and return the size of the largest tie."""
    larger = largest_tie = 0
    previous = np.inf
    for seen in range(order.size):
        peak = order[order.size - 1 - seen]
        if heights[peak] < previous:
            larger, previous = seen, heights[peak]
        above[peak] = larger
        largest_tie = max(largest_tie, seen - larger + 1)
    return largest_tie
