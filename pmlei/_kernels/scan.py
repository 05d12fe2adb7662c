"""The checks that must read every value."""

import numpy as np

from pmlei._arrays import Floats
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
