"""θ̂(b, p) over doubling block sizes b and halving shares p of exceedances, with its noise.

θ̂(b, p) is -log(share of sliding blocks with no exceedance) / (their mean number of exceedances).
It sees only whether a value exceeds the threshold, so ties elsewhere are harmless.
"""

import math
from typing import NamedTuple

import numpy as np

from pmlei._estimators.auto.thresholds import Thresholds, find_thresholds
from pmlei._estimators.blocks.blocking import (
    count_observed_before,
    feasible_block_size,
    longest_gap,
)
from pmlei._kernels.empty_blocks import count_moments
from pmlei._kernels.threshold_paths import placement_covariance, theta_by_cut
from pmlei.base import Floats, Ints, Sample

# Times √n. From n = 8,100 on, that is at most the top 5%.
_EXCEEDANCES = 4.5
# Below this θ the thresholds are lowered, to keep enough clusters.
_LONG_CLUSTERS = 0.11
# The clusters expected in a block: the fewest at the lowest threshold, and the most at any.
_FEWEST_CLUSTERS, _MOST_CLUSTERS = 0.25, 2.8


class Paths(NamedTuple):
    """A path over block sizes for each threshold. The last five arrays go point by point."""

    n: int
    pilot: float
    counts: Ints
    """The exceedances of each threshold."""
    wanted: float
    """The exceedances that the lowest threshold would have without ties."""
    n_unused: int
    """The values in stretches too short for the shortest block."""
    block_size: Ints
    observed: Floats
    """The mean number of observed values in a block."""
    exceedances: Ints
    log_theta: Floats
    """Less its bias from the few blocks and clusters."""
    covariance: Floats


class _Column(NamedTuple):
    """One block size, at every threshold."""

    size: int
    observed: float
    stretches: Ints
    n_blocks: int
    span: int
    """The length of all stretches, however short."""
    thetas: Floats


def find_paths(series: Sample, largest: int) -> Paths | None:
    """For block sizes up to `largest`, which must fit. None if no threshold is of any use."""
    n = series.n
    wanted = min(_EXCEEDANCES * math.sqrt(n), n / 4)
    if (thresholds := find_thresholds(series, wanted)) is None:
        return None
    # The pilots look at the second threshold, with blocks that hold about one exceedance at
    # first, and then about one cluster.
    second = min(1, thresholds.counts.size - 1)
    spacing = n / thresholds.counts[second]
    first_look = _column(series, thresholds, feasible_block_size(series, 1.125 * spacing, largest))
    rough = _pilot(first_look, second)
    if rough < _LONG_CLUSTERS and wanted < n / 4:
        wanted = min(wanted * _LONG_CLUSTERS / rough, n / 4)
        thresholds = find_thresholds(series, wanted) or thresholds
        second = min(1, thresholds.counts.size - 1)
    shares = thresholds.shares
    shortest = _FEWEST_CLUSTERS / (rough * shares[0]) * first_look.size / first_look.observed
    longest = _MOST_CLUSTERS / (rough * shares[-1]) * first_look.size / first_look.observed
    columns = [_column(series, thresholds, b) for b in _sizes(series, shortest, longest, largest)]
    thetas = np.array([column.thetas for column in columns])
    observed = np.array([column.observed for column in columns])
    clusters = rough * observed[:, None] * shares
    usable = thetas > 0
    usable[1:] &= clusters[1:] <= _MOST_CLUSTERS
    at_threshold, at_size = np.nonzero(usable.T)
    if not at_size.size:
        return None
    middle = int(np.abs(np.log(clusters[:, second])).argmin())
    pilot = _pilot(columns[middle], second)
    spread = _cluster_spread(thresholds, second, columns[middle], pilot)
    counts, observed = thresholds.counts[at_threshold], observed[at_size]

    # A pilot from few blocks can be far too high, which would make the noise explode.
    placement = placement_covariance(observed, min(pilot, 2 * rough) * counts / n) / n
    bias = placement.diagonal() + spread / (2 * counts)
    # Even lone exceedances cluster a little at these thresholds.
    covariance = placement + (spread + 0.03) / np.maximum.outer(counts, counts)
    # Blocks weigh the ends of a stretch less than its middle, and each size does so differently.
    uneven = np.array([1 - column.n_blocks / column.span for column in columns])
    covariance.flat[:: counts.size + 1] *= 1.01 + 0.6 * uneven[at_size]
    return Paths(
        n=n,
        pilot=pilot,
        counts=thresholds.counts[usable.any(axis=0)],
        wanted=wanted,
        n_unused=_unused(series, columns[0]),
        block_size=np.array([column.size for column in columns])[at_size],
        observed=observed,
        exceedances=counts,
        log_theta=np.log(thetas[at_size, at_threshold]) - bias,
        covariance=covariance,
    )


def _sizes(series: Sample, shortest: float, longest: float, largest: int) -> list[int]:
    """Doubling sizes, of which there are three if `largest` allows."""
    sizes = [feasible_block_size(series, min(shortest, largest // 4), largest)]
    while sizes[-1] < largest and (2 * sizes[-1] <= longest or len(sizes) == 1):
        size = feasible_block_size(series, 2 * sizes[-1], largest)
        if size < 1.4 * sizes[-1]:
            break
        sizes.append(size)
    return sizes


def _column(series: Sample, thresholds: Thresholds, size: int) -> _Column:
    stretches = series.stretches(longest_gap(size))
    thetas, n_blocks, span = theta_by_cut(*thresholds[:4], stretches, size)
    return _Column(size, size * series.n / span, stretches, n_blocks, span, thetas)


def _pilot(column: _Column, which: int) -> float:
    """θ̂ at that threshold, but at most 1. It is 1 where no block has an exceedance."""
    theta = float(column.thetas[which])
    return theta if theta < 1 else 1.0


def _cluster_spread(thresholds: Thresholds, which: int, column: _Column, theta: float) -> float:
    """m Var log θ̂ that comes from the sizes of the clusters, for m exceedances.

    That is the squared coefficient of variation of the size, over θ. Few clusters understate it,
    so a quarter of its value for geometric sizes is added.
    """
    geometric = 1 / theta - 1
    if math.isnan(column.thetas[which]):
        return geometric
    positions = thresholds.positions[thresholds.heights >= thresholds.cuts[which]]
    stretches, span = column.stretches, column.span
    if len(stretches) > 1:
        long_enough = stretches[:, 1] - stretches[:, 0] >= column.size
        positions = positions[long_enough[stretches[:, 1].searchsorted(positions, "right")]]
        stretches = stretches[long_enough]
    ranks = np.zeros(positions.size, np.int64)
    total, squares = count_moments(positions, ranks, positions.size, stretches, column.size)
    dispersion = (squares / total - total / column.n_blocks) / (1 - column.size / span)
    return float(max(dispersion / (1 - thresholds.shares[which]) - 1 / theta, 0.0) + geometric / 4)


def _unused(series: Sample, column: _Column) -> int:
    if len(column.stretches) == 1:
        return 0
    too_short = column.stretches[column.stretches[:, 1] - column.stretches[:, 0] < column.size]
    if series.complete or not too_short.size:
        return int(np.diff(too_short).sum())
    return int(np.diff(count_observed_before(series)[too_short]).sum())
