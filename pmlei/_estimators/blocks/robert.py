"""The integrated blocks estimator of Robert."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._arrays import Ints
from pmlei._errors import InputError, warn_of
from pmlei._estimators.blocks.blocking import Blocking
from pmlei._estimators.blocks.rsf_levels import SATURATED, block_of_peaks, no_exceedances
from pmlei._kernels.levels import disjoint_ladder, mean_over_levels
from pmlei._kernels.peaks import Peaks
from pmlei._results.bootstrap import Bootstrap, check_resampling, no_bootstrap
from pmlei._results.levels import RobertEstimate
from pmlei._series.arguments import Seed, check_flag, check_number, check_sequence
from pmlei._series.check import Missing, Tail, check_series
from pmlei._series.series import Series


def robert(
    x: ArrayLike | Series,
    block_size: int,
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
    low, high = _check_range(tau_range)
    resampling = check_resampling(n_resamples, rng)
    series = check_series(x, tail=tail, groups=groups, missing=missing)
    blocking = Blocking.of(series, block_size)
    k = blocking.n_blocks
    parts = blocking.peaks, block_of_peaks(blocking), k, low, high
    theta = _Blocks(*parts).theta(np.ones(k, np.int64))
    if math.isnan(theta):
        raise no_exceedances(high, k)
    saturated = math.isinf(theta)
    fit = RobertEstimate(
        method="robert",
        unclipped_theta=theta,
        tau_range=(low, high),
        n=series.n,
        block_size=blocking.block_size,
        n_blocks=k,
        clip=check_flag("clip", clip),
        _notes=(*series.notes, *blocking.notes, *[SATURATED] * saturated),
        _uncertainty=(
            no_bootstrap(theta)
            if saturated
            else Bootstrap(theta, partial(_Blocks, *parts), *resampling)
        ),
    )
    warn_of(fit.notes)
    return fit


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


def _check_range(tau_range: Any) -> tuple[float, float]:
    ends = [
        check_number("each end of tau_range", end) for end in check_sequence("tau_range", tau_range)
    ]
    if len(ends) != 2 or not 0 < ends[0] < ends[1]:
        raise InputError(f"tau_range must be (low, high) with 0 < low < high, got {tau_range!r}")
    return ends[0], ends[1]
