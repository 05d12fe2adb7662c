"""The integrated blocks estimator of Robert."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.blocks.blocking import BY_BLOCK_SIZE, Blocking
from pmlei._estimators.blocks.empty_blocks import SATURATED, block_of_peaks, no_exceedances
from pmlei._estimators.bootstrap import (
    BOOTSTRAP_INTERVALS,
    Bootstrap,
    no_bootstrap,
    seeded_resampling,
)
from pmlei._estimators.method import declare
from pmlei._kernels.empty_blocks import disjoint_ladder, mean_over_levels
from pmlei._kernels.peaks import Peaks
from pmlei.base import (
    ArgumentError,
    Ints,
    Missing,
    Sample,
    Seed,
    Tail,
    as_sample,
    check_number,
    check_sequence,
)
from pmlei.base._durations import Length
from pmlei.results._empty_blocks import RobertEstimate


def _check_range(name: str, value: Any) -> tuple[float, float]:
    ends = [check_number(name, end) for end in check_sequence(name, value)]
    if len(ends) != 2 or not 0 < ends[0] < ends[1]:
        raise ArgumentError.of(name, f"must be (low, high) with 0 < low < high, got {value!r}")
    return ends[0], ends[1]


@declare(
    BY_BLOCK_SIZE,
    options.Option("tau_range", _check_range, tuple[float, float], "LOW HIGH", "The range of τ."),
    *options.BOOTSTRAP,
    options.CLIP,
    intervals=BOOTSTRAP_INTERVALS,
)
def robert(
    x: ArrayLike | Sample,
    block_size: Length | None = None,
    *,
    tau_range: tuple[float, float] = (0.7, 1.3),
    n_resamples: int = 500,
    rng: Seed = 0,
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> RobertEstimate:
    """Estimate the extremal index from disjoint blocks, averaged over a range of levels.

    The estimate of [1]_ is the mean over τ of -log(p̂) / τ̂, the raw disjoint estimate of `rsf`.
    That is a step function of τ, and its mean is computed exactly.

    Parameters
    ----------
    x, block_size
        As for `pml`.
    tau_range : (float, float)
        The lowest and the highest level.
    n_resamples, rng
        As for `intervals`. The bootstrap draws whole blocks.
    clip, tail, groups, missing
        As for `pml`.

    Returns
    -------
    RobertEstimate
        Its `confidence_interval` takes `method="normal"` (the default), `"log"` or `"percentile"`.

    Warns
    -----
    FewBlocksWarning, TiesWarning

    References
    ----------
    .. [1] Robert (2009), Annals of Statistics 37, 271-310.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(200_000, rng=1)
    >>> round(pmlei.robert(x, 100).theta, 1)
    0.5
    """
    low, high = tau_range
    resampling = seeded_resampling(n_resamples, rng)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    blocking = Blocking.of(series, block_size)
    k = blocking.n_blocks
    parts = blocking.peaks, block_of_peaks(blocking), k, low, high
    theta = _Blocks(*parts).theta(np.ones(k, np.int64))
    if math.isnan(theta):
        raise no_exceedances(high, k)
    saturated = math.isinf(theta)
    return RobertEstimate(
        method="robert",
        unclipped_theta=theta,
        tau_range=(low, high),
        n=series.n,
        block_size=blocking.block_size,
        n_blocks=k,
        clip=clip,
        _notes=(*series.notes, *blocking.notes, *[SATURATED] * saturated),
        _uncertainty=(
            no_bootstrap(theta)
            if saturated
            else Bootstrap(theta, partial(_Blocks, *parts), *resampling)
        ),
    )


@dataclass(frozen=True)
class _Blocks:
    peaks: Peaks
    block_of: Ints
    count: int
    low: float
    high: float

    def theta(self, repeats: Ints) -> float:
        deepest = int(min(self.count * self.high, 2**62))
        ranked = self.peaks.above, self.peaks.order, self.peaks.floor_ties
        _, exceeding, empty = disjoint_ladder(*ranked, self.block_of, repeats, deepest)
        return mean_over_levels(exceeding, empty, self.count, self.low, self.high)
