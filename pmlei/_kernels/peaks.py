"""Find and rank the few values that can be block maxima.

A *stretch* is a row (start, stop) of positions, at least one block long, that blocks stay within.
A *floor* is a value that no block maximum lies below, and the *peaks* are the values above it.
"""

from typing import NamedTuple

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.compile import kernel
from pmlei._kernels.ranks import rank

_PIECE = 1024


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
    floor: float


def find_peaks(
    values: Floats, stretches: Ints, block_size: int, known: Peaks | None = None
) -> Peaks:
    """`known` are the peaks of the same stretches for another size, whose ranking may serve."""
    floor = _find_floor(values, stretches, block_size)
    if known is not None and known.floor == floor:
        return known
    if known is not None and known.floor < floor:
        return Peaks(*_thin(values, floor, *known[:3], known.largest_tie > 1), floor)
    positions, heights, floor_ties = _select_above(values, stretches, floor, block_size)
    order, above, largest_tie = rank(heights)
    return Peaks(positions, above, order, floor_ties, max(largest_tie, floor_ties), floor)


@kernel
def _thin(
    values: Floats, floor: float, positions: Ints, above: Ints, order: Ints, tied: bool
) -> tuple[Ints, Ints, Ints, int, int]:
    """The peaks above a higher floor, which is one of them. Their ranks stay as they are."""
    first, end = 0, order.size
    while first < end:
        middle = (first + end) // 2
        if values[positions[order[middle]]] > floor:
            end = middle
        else:
            first = middle + 1
    count = order.size - first
    # Each list grows by writing always and advancing sometimes, so it has a spare place.
    places, ranks = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    renumbered = np.empty(order.size, np.int64)
    kept = floor_ties = 0
    for peak in range(order.size):
        at = np.uint64(kept)
        places[at], ranks[at], renumbered[peak] = positions[peak], above[peak], kept
        kept += above[peak] < count
        floor_ties += above[peak] == count
    new_order, largest_tie = np.empty(count, np.int64), floor_ties
    for i in range(count):
        peak = order[np.uint64(first + i)]
        new_order[i] = renumbered[np.uint64(peak)]
        if tied:
            largest_tie = max(largest_tie, count - i - above[peak])
    return places[:count], ranks[:count], new_order, floor_ties, largest_tie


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
    capacity = min(values.size, 4096 + 96 * (values.size // block_size))
    while True:
        positions, heights = np.empty(capacity + 1, np.int64), np.empty(capacity + 1)
        count, ties = _fill_above(values, stretches, floor, positions, heights)
        if count <= capacity:
            return positions[:count], heights[:count], ties
        capacity = count


@kernel
def _fill_above(
    values: Floats, stretches: Ints, floor: float, positions: Ints, heights: Floats
) -> tuple[int, int]:
    """Store the peaks while there is room, and count them and the values equal to the floor.

    Vector instructions flag the values, and eight flags are then tested as one word. Each list
    grows by writing always and advancing sometimes, so there is no branch to mispredict.
    Unsigned indices spare numba's check for negative ones.
    """
    flags, busy = np.empty(_PIECE + 8, np.uint8), np.empty(_PIECE // 8 + 1, np.int64)
    words, spare = flags.view(np.uint64), positions.size - 1
    count = ties = 0
    for s in range(len(stretches)):
        stop = stretches[s, 1]
        for start in range(stretches[s, 0], stop, _PIECE):
            size, found = min(_PIECE, stop - start), 0
            words[size // 8] = 0
            for i in range(size):
                flags[i] = values[np.uint64(start + i)] >= floor
            for word in range((size + 7) // 8):
                busy[np.uint64(found)] = start + 8 * word
                found += words[word] != 0
            for word in range(found):
                first = busy[word]
                for offset in range(8):
                    t, place = first + offset, np.uint64(min(count, spare))
                    value = values[np.uint64(t)] if t < stop else np.nan
                    positions[place], heights[place] = t, value
                    count += value > floor
                    ties += value == floor
    return count, ties
