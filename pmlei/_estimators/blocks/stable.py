"""A variance estimate that is always positive, and less noisy than that of Section 4.

The factor v = θ²σ²_dj does not depend on the block size, so it is measured on short blocks, of
which there are many. It is at least 1/2 in every model that has been worked out.
"""

import math

from pmlei._estimators.blocks.blocking import Blocking, Blocks, feasible_block_size
from pmlei._estimators.blocks.pseudo import raw_theta
from pmlei._estimators.blocks.variance import overlap_factor
from pmlei.base import Sample

_INDEPENDENT = 0.5


def pilot_size(series: Sample, theta: float) -> float:
    """Half of √(n/θ), which balances a bias of order 1/(θb) against noise from n/b blocks."""
    return math.sqrt(series.n / min(theta, 1.0)) / 2


def disjoint_factor(series: Sample, blocking: Blocking, theta: float) -> float:
    """v̂, from blocks of the pilot size, or from those of `blocking` if they are shorter."""
    size = feasible_block_size(series, pilot_size(series, theta), blocking.block_size)
    pilot = blocking if size == blocking.block_size else Blocking(series, size)
    maxima, sigma2 = pilot.partition(0)
    theta_z = raw_theta(maxima)
    if math.isinf(theta_z):
        return _INDEPENDENT
    # Ẑ is bounded by b, so in short blocks it varies too little. The delta method carries its
    # relative variance over to Ŷ, which is not.
    stretch = theta_z / raw_theta(maxima, northrop=True)
    return max(sigma2 * (theta_z * stretch) ** 2, _INDEPENDENT)


def relative_variance(blocking: Blocking, blocks: Blocks, factor: float) -> float:
    """Var(θ̂) / θ², given v. For sliding blocks, the overlap is that of this very sample."""
    if blocks == "disjoint":
        return factor / blocking.n_blocks
    overlap = overlap_factor(blocking.lengths, blocking.block_size)
    return (factor - 1 + overlap) * blocking.block_size / blocking.span
