"""The mean of a function of the pseudo-observations, from which the moment estimators start."""

import math

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.compile import kernel

EXPONENTIAL = -1.0
"""In place of a power, asks for exp(-ξ). The power 0 asks for log ξ."""


@kernel
def sum_of_moments(
    above: Ints,
    sizes: Floats,
    repeats: Ints,
    offset: float,
    divisor: float,
    northrop: bool,
    power: float,
) -> float:
    """The sum of f(ξ) over the blocks, with 1 - F̂(M) = (above + offset) / divisor.

    `sizes` has a single entry if it is the same for every block.
    """
    total = term = 0.0
    last_above, last_size = -1, 0.0
    for i in range(above.size):
        size = sizes[np.uint64(min(i, sizes.size - 1))]
        # With gaps there is a row for each sliding block, and most repeat the one before.
        if above[i] != last_above or size != last_size:
            last_above, last_size = above[i], size
            tail = (last_above + offset) / divisor
            xi = -size * math.log1p(-tail) if northrop else size * tail
            term = math.exp(-xi) if power < 0 else xi**power if power else math.log(xi)
        total += repeats[i] * term
    return total
