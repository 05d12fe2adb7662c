"""Loops that read every value of an array."""

import numpy as np

from pmlei._arrays import Floats, Ints
from pmlei._kernels.compile import kernel


@kernel
def count_non_finite(values: Floats) -> int:
    count = 0
    for i in range(values.size):
        count += not abs(values[i]) < np.inf
    return count


@kernel
def is_constant(values: Floats) -> bool:
    """Whether no two observed values differ. Ordinary data settle this at once."""
    first = np.nan
    for value in values:
        if value < first or value > first:
            return False
        if np.isnan(first):
            first = value
    return True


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
