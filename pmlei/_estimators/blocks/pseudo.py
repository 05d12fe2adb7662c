"""The pseudo-observations Ẑ and Ŷ, whose mean estimates 1/θ."""

import math

import numpy as np

from pmlei._estimators.blocks.blocking import Maxima


def raw_theta(maxima: Maxima, *, northrop: bool = False, leave_out: bool = False) -> float:
    """The reciprocal of the mean of Ẑ = b (1 - F̂(M)), or of Northrop's Ŷ = -b log F̂(M).

    With `leave_out`, F̂ omits the block's own values. Infinite if nothing exceeds any maximum.
    """
    ranked = maxima.ranked - maxima.sizes if leave_out else maxima.ranked
    if northrop:
        # Where leaving out makes F̂ zero, Northrop puts 1 / (values left + number of maxima).
        share = np.where(maxima.above < ranked, maxima.above / ranked, 0.0)
        logs = np.where(maxima.above < ranked, np.log1p(-share), -np.log(ranked + maxima.total))
        mean = -maxima.mean(maxima.sizes * logs)
    else:
        mean = maxima.mean(maxima.above * (maxima.sizes / ranked))
    return 1 / mean if mean else math.inf
