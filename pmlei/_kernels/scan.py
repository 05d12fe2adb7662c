"""Loops that read every value of an array."""

import struct

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.compile import kernel

_MAGNITUDE, _INFINITY = 2**63 - 1, 0x7FF << 52


def survey(values: Floats) -> tuple[int, float, float]:
    """How many values are NaN, and the lowest and the highest of the others."""
    count, low, high = _survey_bits(values.view(np.int64))
    lowest, highest = struct.unpack("2d", struct.pack("2q", low, high))
    return count, lowest, highest


@kernel
def _survey_bits(bits: Ints) -> tuple[int, int, int]:
    """Floats are compared as integers that keep their order, which vector instructions can do."""
    count, low, high = 0, _INFINITY, -1 - _INFINITY
    for i in range(bits.size):
        key = bits[i] ^ (bits[i] >> 63 & _MAGNITUDE)
        observed = bits[i] & _MAGNITUDE <= _INFINITY
        count += not observed
        low, high = (
            min(low, key if observed else _INFINITY),
            max(high, key if observed else -_MAGNITUDE),
        )
    return count, low ^ (low >> 63 & _MAGNITUDE), high ^ (high >> 63 & _MAGNITUDE)


@kernel
def weighted_sum(weights: Ints, values: Floats) -> float:
    """Quicker to call than numpy's dot product, which would also start threads of its own."""
    total = 0.0
    # Summing in pieces keeps the rounding error small in a long series.
    for start in range(0, values.size, 1024):
        piece = 0.0
        for i in range(start, min(start + 1024, values.size)):
            piece += weights[np.uint64(i)] * values[np.uint64(i)]
        total += piece
    return total
