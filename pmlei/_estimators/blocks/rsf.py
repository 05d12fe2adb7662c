"""The blocks estimator of Robert, Segers and Ferro."""

import math
from typing import NamedTuple

from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.blocks.blocking import BLOCKS, BY_BLOCK_SIZE, REDUCE_BIAS, Blocking, Blocks
from pmlei._estimators.blocks.empty_blocks import SATURATED, Ladder, no_exceedances
from pmlei._estimators.blocks.variance import SLIDING_GAIN, sliding_gain
from pmlei._estimators.method import declare
from pmlei._kernels.empty_blocks import count_moments
from pmlei._kernels.rsf_theory import best_a, relative_bias, relative_variance
from pmlei.base import (
    Missing,
    Note,
    Sample,
    Tail,
    as_sample,
)
from pmlei.base._durations import Length
from pmlei.results._empty_blocks import RSFEstimate
from pmlei.results._uncertainty import Wald


@declare(
    BY_BLOCK_SIZE,
    BLOCKS,
    options.positive("tau", "A fixed τ: the mean number of exceedances in a block."),
    REDUCE_BIAS,
    options.CLIP,
    intervals=("normal", "log"),
)
def rsf(
    x: ArrayLike | Sample,
    block_size: Length | None = None,
    *,
    blocks: Blocks = "sliding",
    tau: float | None = None,
    reduce_bias: bool = True,
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> RSFEstimate:
    """Estimate the extremal index from the share of blocks without an exceedance.

    The threshold has ⌊kτ⌋ values above it, for k blocks. With p̂ the share of blocks that hold
    none of them and τ̂ their mean number in a block, the raw estimate of [1]_ is -log(p̂) / τ̂.
    Its variance and bias depend on θτ and on the variation in cluster size, which is estimated
    from the variance of the number of exceedances in sliding blocks.

    Parameters
    ----------
    x, block_size, blocks
        As for `pml`.
    tau : float, optional
        The level τ. By default, a first fit at τ = 1 gives the level with the least variance.
    reduce_bias : bool
        Subtract the estimated bias of order 1/k.
    clip, tail, groups, missing
        As for `pml`.

    Returns
    -------
    RSFEstimate
        Its `confidence_interval` takes `method="normal"` (the default) or `"log"`.

    Warns
    -----
    FewBlocksWarning, TiesWarning

    References
    ----------
    .. [1] Robert, Segers and Ferro (2009), Electronic Journal of Statistics 3, 993-1020.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(200_000, rng=1)
    >>> round(pmlei.rsf(x, 100).theta, 1)
    0.5
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    blocking = Blocking.of(series, block_size)
    sliding = blocks == "sliding"
    # Sliding blocks also use the values that disjoint ones leave over.
    k = blocking.span / blocking.block_size if sliding else blocking.n_blocks
    fit, notes = _choose_tau(blocking, blocks, k, tau)
    theta, se = fit.theta, math.nan
    if math.isinf(theta):
        notes.append(SATURATED)
    else:
        # Blocks cannot slide from one stretch to the next, which loses part of their gain.
        terms = theta * fit.tau, fit.c2, sliding_gain(blocking) / SLIDING_GAIN if sliding else 0
        se = theta * math.sqrt(relative_variance(*terms) / k)
        if reduce_bias:
            theta *= 1 - relative_bias(*terms) / k
    return RSFEstimate(
        method="rsf",
        unclipped_theta=theta,
        raw_theta=fit.theta,
        tau=fit.tau,
        cv2=fit.c2,
        n=series.n,
        block_size=blocking.block_size,
        n_blocks=blocking.n_blocks,
        blocks=blocks,
        reduce_bias=reduce_bias,
        clip=clip,
        _notes=(*series.notes, *blocking.notes, *notes),
        _uncertainty=Wald(theta, se),
    )


class _FitAtTau(NamedTuple):
    theta: float
    tau: float
    c2: float


def _choose_tau(
    blocking: Blocking, blocks: Blocks, k: float, tau: float | None
) -> tuple[_FitAtTau, list[Note]]:
    ladder, whole = Ladder.of(blocking, blocks), math.floor(k)
    if tau is not None:
        rung = ladder.rung(whole * tau)
        if ladder.exceeding[rung] == 0:
            raise no_exceedances(tau, whole)
        fit = _fit(blocking, ladder, rung, k)
        # Below the floor the ladder does not know the level reached.
        return fit._replace(tau=float(tau)) if math.isinf(fit.theta) else fit, []
    pilot = _fit(blocking, ladder, ladder.nearest_usable(whole), k)
    if math.isinf(pilot.theta):
        return pilot, []
    best = best_a(pilot.c2, blocks == "sliding") / pilot.theta
    rung = ladder.nearest_usable(whole * best)
    fit = _fit(blocking, ladder, rung, k)
    if rung == ladder.rung(whole * best):
        return fit, []
    text = (
        f"The τ with the least variance, {best:.3g}, leaves no exceedance or no block without "
        "one, so the nearest usable τ was taken."
    )
    return fit, [Note(text)]


def _fit(blocking: Blocking, ladder: Ladder, rung: int, k: float) -> _FitAtTau:
    tau, empty = int(ladder.exceeding[rung]) / k, int(ladder.empty[rung])
    if empty == 0:
        return _FitAtTau(math.inf, tau, 0.0)
    theta, b = math.log(int(ladder.empty[0]) / empty) / tau, blocking.block_size
    peaks, rank = blocking.peaks, int(ladder.ranks[rung])
    total, squares = count_moments(peaks.positions, peaks.above, rank, blocking.stretches, b)
    count = blocking.span - (b - 1) * len(blocking.stretches)
    # For one stretch the divisor is n - 2b + 1.
    variance = (squares - total**2 / count) / (count * (1 - b / (blocking.span - b + 1)))
    return _FitAtTau(theta, tau, max(theta * variance / tau - 1, 0.0))
