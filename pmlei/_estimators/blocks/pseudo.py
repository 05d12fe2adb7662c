"""The pseudo-observations Ẑ and Ŷ, whose mean estimates 1/θ."""

import math

import numpy as np

from pmlei._estimators.blocks.blocking import Maxima


def raw_theta(maxima: Maxima, *, northrop: bool = False, leave_out: bool = False) -> float:
    """The reciprocal of the mean of Ẑ = b (1 - F̂(M)), or of Northrop's Ŷ = -b log F̂(M).

    With `leave_out`, F̂ omits the block's own values. Infinite if nothing exceeds any maximum.
    """
    ranked = maxima.ranked - maxima.sizes if leave_out else maxima.ranked
    # F̂(M) - 1. Its logarithm is taken in place, as this is the hot path of a study.
    shortfall = maxima.above / -ranked
    if northrop:
        if leave_out and shortfall.min() == -1:
            # Where leaving out makes F̂ zero, Northrop puts 1 / (values left + number of maxima).
            shortfall = np.where(shortfall == -1, 1 / (ranked + maxima.total) - 1, shortfall)
        np.log1p(shortfall, out=shortfall)
    if isinstance(maxima.sizes, float):
        mean = maxima.sizes * maxima.mean(shortfall)
    else:
        mean = maxima.mean(maxima.sizes * shortfall)
    return -1 / mean if mean else math.inf
