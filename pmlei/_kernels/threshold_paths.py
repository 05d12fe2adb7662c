"""Sliding blocks seen through several thresholds at once. See `peaks` for the terms."""

import math

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.compile import kernel


@kernel
def theta_by_cut(
    positions: Ints, heights: Floats, cuts: Floats, shares: Floats, stretches: Ints, size: int
) -> tuple[Floats, int, int]:
    """θ̂(b, p) for the heights at or above each cut, the number of blocks, and the whole length.

    Stretches shorter than a block are passed over. θ̂ is NaN where no block has an exceedance.
    """
    n_blocks = span = 0
    for s in range(len(stretches)):
        length = stretches[s, 1] - stretches[s, 0]
        n_blocks, span = n_blocks + max(length - size + 1, 0), span + length
    thetas = np.empty(cuts.size)
    for j in range(cuts.size):
        i = empty = exceedances = 0
        for s in range(len(stretches)):
            start, stop = stretches[s, 0], stretches[s, 1]
            previous = start - 1
            while i < positions.size and positions[i] < stop:
                t = positions[i]
                if heights[i] >= cuts[j] and stop - start >= size:
                    empty += max(t - previous - size, 0)
                    exceedances += min(t, stop - size) - max(t - size, start - 1)
                    previous = t
                i += 1
            empty += max(stop - previous - size, 0)
        thetas[j] = np.nan
        if exceedances:
            # Where hardly a block is empty, a few stand in, to keep the logarithm finite.
            share_empty = max(empty, min(size / 8, n_blocks / 80)) / n_blocks
            # Independent values leave a block empty with probability (1 - p)ᵇ, not exp(-bp).
            expected = exceedances / n_blocks * math.log1p(-shares[j]) / shares[j]
            thetas[j] = math.log(share_empty) / expected
    return thetas, n_blocks, span


@kernel
def placement_covariance(sizes: Floats, rates: Floats) -> Floats:
    """n times the covariance of log θ̂(b, p) that comes from where the clusters happen to fall.

    `rates` are θp, the clusters for each value. Two blocks that share v values contribute
    exp(λv) - 1 - λv, with λ the smaller rate, and this is summed over their distance.
    """
    covariance = np.empty((sizes.size, sizes.size))
    for i in range(sizes.size):
        for k in range(i + 1):
            shorter = min(sizes[i], sizes[k])
            x = shorter * min(rates[i], rates[k])
            rest = math.expm1(x) - x
            # The short block lies within the long one, or crosses one of its two ends.
            crossing = rest / x - x / 2 if x > 1e-3 else x * x / 6
            total = abs(sizes[i] - sizes[k]) * rest + 2 * shorter * crossing
            covariance[i, k] = total / (sizes[i] * rates[i] * sizes[k] * rates[k])
            covariance[k, i] = covariance[i, k]
    return covariance
