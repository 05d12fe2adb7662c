"""Estimates of σ², the variance of √k times the mean pseudo-observation."""

import math
from typing import Literal

import numpy as np

from pmlei._estimators.blocks.blocking import Align, Blocking, Blocks
from pmlei._kernels import disjoint
from pmlei.base import Ints

Variance = Literal["paper", "exdex", "exdex-bb", "stable"]

SLIDING_GAIN = 3 - 4 * math.log(2)
"""θ² (σ²_dj - σ²_sl), by Theorem 3.2."""


def disjoint_sigma2(
    blocking: Blocking, blocks: Blocks, align: Align, *, all_partitions: bool, northrop: bool
) -> float:
    """σ̂²_dj of Section 4, or exdex's analogue for Northrop's variant."""
    average = all_partitions and blocks == "sliding" and blocking.last_partition > 0
    key = "sigma2", northrop, None if average else blocking.aligned(align)
    if key not in blocking.memo:
        blocking.memo[key] = _disjoint_sigma2(blocking, align, average, northrop)
    return blocking.memo[key]


def _disjoint_sigma2(blocking: Blocking, align: Align, average: bool, northrop: bool) -> float:
    last = blocking.last_partition
    layout = blocking.peaks, blocking.stretches, blocking.block_size
    if northrop:
        partitions = np.arange(last + 1) if average else np.array([blocking.aligned(align)])
        return disjoint.mean_northrop_variance(*layout, blocking.n_blocks, partitions, last)
    if average:
        return disjoint.mean_bb_variance(*layout, blocking.observed_before, last)
    return blocking.partition(blocking.aligned(align)).sigma2


def sliding_gain(blocking: Blocking) -> float:
    """The paper's constant, less what is lost because blocks cannot slide between stretches."""
    if blocking.lengths.size == 1:
        return SLIDING_GAIN
    if "gain" not in blocking.memo:
        b = blocking.block_size
        lost = overlap_factor(blocking.lengths, b) - overlap_factor(np.array([blocking.span]), b)
        blocking.memo["gain"] = SLIDING_GAIN - lost
    return blocking.memo["gain"]


def overlap_factor(lengths: Ints, block_size: int) -> float:
    """(n / b) θ² Var(mean of the sliding Z), for stretches of the given lengths.

    Two blocks d < b apart have Z correlated by (b - d) / (b + d). The factor is 1 for stretches
    of one block each, and falls to 1 - SLIDING_GAIN in a long series with long blocks.
    """
    blocks = lengths - block_size + 1
    lags = np.arange(1, block_size)
    correlation = (block_size - lags) / (block_size + lags)
    reach = np.minimum(blocks, block_size) - 1
    pairs = blocks * np.append(0, correlation.cumsum())[reach]
    pairs -= np.append(0, (lags * correlation).cumsum())[reach]
    return float(lengths.sum() / block_size * (blocks + 2 * pairs).sum() / float(blocks.sum()) ** 2)
