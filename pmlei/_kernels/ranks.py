"""Rank floats by sorting integers.

numpy sorts several times faster than it argsorts, and with far fewer cache misses. So each value
becomes one integer key: its leading bits, then its index. The few values that share their leading
bits are put right afterwards.
"""

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.compile import kernel

_MAGNITUDE = 2**63 - 1
# While the keys fit in the cache, a few passes of counting are quicker than numpy's sort.
_SORTED_BY_BYTES = range(600, 2**18)


def rank(values: Floats) -> tuple[Ints, Ints, int]:
    """The order from the smallest up, how many values exceed each, and the largest tie."""
    order, above = np.empty(values.size, np.int64), np.empty(values.size, np.int64)
    index_bits = values.size.bit_length()
    if values.size in _SORTED_BY_BYTES:
        # Only so many leading bits are kept that few values share them.
        index_bits = 63 - 8 * ((index_bits + 17) // 8)
        _pack(values.view(np.int64), index_bits, order)
        order, above = _sort_by_bytes(order, index_bits, above)
    else:
        _pack(values.view(np.int64), index_bits, order)
        order.sort()
    if not _mend(values, order, index_bits):
        # Too many values are nearly equal. Bare indices are keys with no leading bits.
        order = values.argsort()
    return order, above, _unpack(values, order, index_bits, above)


@kernel
def _pack(bits: Ints, index_bits: int, keys: Ints) -> None:
    low, high = _MAGNITUDE, -_MAGNITUDE
    for i in range(bits.size):
        # A float's sign and magnitude, as an integer, keep its order. Halving leaves room to
        # subtract any two.
        keys[i] = (-(bits[i] & _MAGNITUDE) if bits[i] < 0 else bits[i]) >> 1
        low, high = min(low, keys[i]), max(high, keys[i])
    dropped = 0
    while bits.size and (high - low) >> dropped >> (63 - index_bits):
        dropped += 1
    for i in range(bits.size):
        keys[i] = (keys[i] - low) >> dropped << index_bits | i


@kernel
def _sort_by_bytes(keys: Ints, index_bits: int, spare: Ints) -> tuple[Ints, Ints]:
    """Radix sort on the bits above the index. Returns the sorted array, and the other one."""
    starts = np.empty(256, np.int64)
    for shift in range(index_bits, 63, 8):
        for byte in range(256):
            starts[byte] = 0
        for i in range(keys.size):
            starts[np.uint64(keys[i] >> shift & 255)] += 1
        total = 0
        for byte in range(256):
            starts[byte], total = total, total + starts[byte]
        for i in range(keys.size):
            bucket = np.uint64(keys[i] >> shift & 255)
            spare[np.uint64(starts[bucket])] = keys[i]
            starts[bucket] += 1
        keys, spare = spare, keys
    return keys, spare


@kernel
def _mend(values: Floats, keys: Ints, index_bits: int) -> bool:
    """Insertion sort among keys with the same leading bits. False if that is not linear work."""
    index, budget = (1 << index_bits) - 1, keys.size
    for i in range(1, keys.size):
        key = keys[i]
        while (
            i and keys[i - 1] ^ key <= index and values[keys[i - 1] & index] > values[key & index]
        ):
            keys[i - 1], keys[i] = key, keys[i - 1]
            i, budget = i - 1, budget - 1
        if budget < 0:
            return False
    return True


@kernel
def _unpack(values: Floats, keys: Ints, index_bits: int, above: Ints) -> int:
    """Cut the sorted keys down to their indices, fill `above`, and return the largest tie."""
    index = (1 << index_bits) - 1
    larger = largest_tie = previous = 0
    for seen in range(keys.size):
        key = keys[keys.size - 1 - seen]
        if key ^ previous > index or values[key & index] != values[previous & index]:
            larger = seen
        keys[keys.size - 1 - seen], above[key & index], previous = key & index, larger, key
        largest_tie = max(largest_tie, seen - larger + 1)
    return largest_tie
