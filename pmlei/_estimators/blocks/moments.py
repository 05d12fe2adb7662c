"""The moment estimators of Bücher and Jennessen: CFG, the madogram and the roots."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.blocks.blocking import (
    ALL_MAXIMA_TIE,
    BLOCKS,
    BY_BLOCK_SIZE,
    REDUCE_BIAS,
    Align,
    Blocking,
    Blocks,
    Maxima,
)
from pmlei._estimators.blocks.moment_interval import MOMENT_INTERVALS, Score, cluster_variation
from pmlei._estimators.blocks.moment_theory import Madogram, Root
from pmlei._estimators.blocks.pml import ALIGN, VARIANT, Variant
from pmlei._estimators.blocks.variance import SLIDING_GAIN, sliding_gain
from pmlei._estimators.method import declare
from pmlei._kernels.moments import sum_of_moments
from pmlei.base import (
    ArgumentError,
    Missing,
    Note,
    Sample,
    Tail,
    TiesWarning,
    as_sample,
    check_number,
)
from pmlei.base._durations import Length
from pmlei.results._moments import MomentEstimate

# Beyond these, the powers overflow or lose their digits.
_LEAST_P, _GREATEST_P = 0.1, 1000
# The same share as for the other blocks estimators.
_TIES_TOLERATED = 1 / 9


def _check_p(name: str, value: Any) -> float:
    if not _LEAST_P <= (p := check_number(name, value)) <= _GREATEST_P:
        raise ArgumentError.of(
            name,
            f"must lie between {_LEAST_P} and {_GREATEST_P}, got {value}; "
            "cfg is the limit as it grows",
        )
    return p


_P = options.Option("p", _check_p, float, "NUMBER", "The order of the root. Default: 2.")
_OPTIONS = VARIANT, BLOCKS, REDUCE_BIAS, ALIGN, options.CLIP


@declare(BY_BLOCK_SIZE, *_OPTIONS, intervals=MOMENT_INTERVALS)
def cfg(
    x: ArrayLike | Sample,
    block_size: Length | None = None,
    *,
    variant: Variant = "bb",
    blocks: Blocks = "sliding",
    reduce_bias: bool = True,
    align: Align = "start",
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> MomentEstimate:
    """Estimate the extremal index from the mean logarithm of the pseudo-observations.

    With ξ the Ẑ or Ŷ of `pml`, but from F̂ = rank / (n + 1), the raw estimate of [1]_ is
    exp(-γ - mean log ξ), where γ is Euler's constant. It varies less than `pml` where θ is near 1,
    and more where cluster sizes vary widely.

    Parameters
    ----------
    x, block_size, blocks, align
        As for `pml`.
    variant : {"bb", "northrop", "bb-shifted"}
        Use Ẑ, use Ŷ, or use Ẑ and subtract the term of order 1/b by which it differs from Ŷ.
    reduce_bias : bool
        Remove the bias that comes of having few blocks. `raw_theta` keeps the value before.
    clip, tail, groups, missing
        As for `pml`.

    Returns
    -------
    MomentEstimate
        Its standard error is always positive. Its `confidence_interval` takes `method="score"`
        (the default), `"log"` or `"normal"`.

    Warns
    -----
    FewBlocksWarning, TiesWarning

    References
    ----------
    .. [1] Bücher and Jennessen (2020), Electronic Journal of Statistics 14, 3103-3156.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.25).simulate(200_000, rng=1)
    >>> low, high = pmlei.cfg(x, 200).confidence_interval(0.99)
    >>> low < 0.75 < high
    True
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    return _fit("cfg", Root(0.0), series, block_size, variant, blocks, reduce_bias, align, clip)


@declare(BY_BLOCK_SIZE, *_OPTIONS, intervals=MOMENT_INTERVALS)
def madogram(
    x: ArrayLike | Sample,
    block_size: Length | None = None,
    *,
    variant: Variant = "bb",
    blocks: Blocks = "sliding",
    reduce_bias: bool = True,
    align: Align = "start",
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> MomentEstimate:
    """Estimate the extremal index by the madogram of the pseudo-observations.

    With ξ as for `cfg` and s the mean of exp(-ξ), the raw estimate of Bücher and Jennessen (2020)
    is s / (1 - s). It rests on the highest block maxima, so a few very low ones hardly move it.

    Parameters
    ----------
    x, block_size, variant, blocks, reduce_bias, align, clip, tail, groups, missing
        As for `cfg`.

    Returns
    -------
    MomentEstimate
        As for `cfg`.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(200_000, rng=1)
    >>> round(pmlei.madogram(x, 200).theta, 1)
    0.5
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    moment = Madogram()
    return _fit("madogram", moment, series, block_size, variant, blocks, reduce_bias, align, clip)


@declare(BY_BLOCK_SIZE, _P, *_OPTIONS, intervals=MOMENT_INTERVALS)
def root(
    x: ArrayLike | Sample,
    block_size: Length | None = None,
    *,
    p: float = 2,
    variant: Variant = "bb",
    blocks: Blocks = "sliding",
    reduce_bias: bool = True,
    align: Align = "start",
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> MomentEstimate:
    """Estimate the extremal index from the mean p-th root of the pseudo-observations.

    With ξ as for `cfg` and a = 1/p, the raw estimate of Bücher and Jennessen (2020) is
    (Γ(1 + a) / mean ξᵃ)ᵖ. At p = 1 it is that of `pml`, but for the n + 1 in F̂, and as p grows
    it tends to `cfg`.

    Parameters
    ----------
    p : float
        The order of the root, from 0.1 to 1,000.
    x, block_size, variant, blocks, reduce_bias, align, clip, tail, groups, missing
        As for `cfg`.

    Returns
    -------
    MomentEstimate
        As for `cfg`.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(200_000, rng=1)
    >>> round(pmlei.root(x, 200, p=2).theta, 1)
    0.5
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    choices = variant, blocks, reduce_bias, align, clip
    return _fit("root", Root(1 / p), series, block_size, *choices, p=float(p))


def _fit(
    method: str,
    moment: Root | Madogram,
    series: Sample,
    block_size: Length | None,
    variant: Variant,
    blocks: Blocks,
    reduce_bias: bool,
    align: Align,
    clip: bool,
    p: float | None = None,
) -> MomentEstimate:
    blocking = Blocking.of(series, block_size)
    maxima = blocking.maxima(blocks, align)
    theta = raw = _estimate(moment, maxima, variant)
    pilot = min(raw, 1.0)
    cv2 = cluster_variation(series, blocking, pilot)
    terms = moment.variance(pilot)
    factor, k = terms.disjoint + terms.per_cv2 * cv2, float(blocking.n_blocks)
    if blocks == "sliding":
        # Blocks cannot slide from one stretch to the next, which loses part of their gain.
        factor -= (terms.disjoint - terms.sliding) * sliding_gain(blocking) / SLIDING_GAIN
        k = (blocking.span - blocking.block_size + 1) / blocking.block_size
    saturated = not maxima.above.any()
    if reduce_bias and not saturated:
        # The values above a maximum come in clusters, so their count has (1 + c) / θ times the
        # variance of a Poisson count.
        offset = moment.offset(pilot) * (1 + cv2) / pilot
        theta = _estimate(moment, maxima, variant, offset, cv2 * blocking.block_size)
        theta /= 1 + moment.curvature(pilot) * factor / k
    se = (min(theta, 1.0) if clip else theta) * math.sqrt(factor / k)
    if variant == "bb-shifted":
        theta -= moment.curvature(pilot) * blocking.span / blocking.n_used / blocking.block_size
    ties = _on_ties(moment, blocking)
    return MomentEstimate(
        method=method,
        unclipped_theta=theta,
        raw_theta=raw,
        cv2=cv2,
        p=p,
        n=series.n,
        block_size=blocking.block_size,
        n_blocks=blocking.n_blocks,
        variant=variant,
        blocks=blocks,
        reduce_bias=reduce_bias,
        align=align,
        clip=clip,
        _notes=(*series.notes, *blocking.notes, *([ALL_MAXIMA_TIE] if saturated else ties)),
        _uncertainty=Score(
            min(theta, 1.0) if clip else theta,
            se,
            degrees_of_freedom=blocking.n_blocks,
            variance_per_cv2=terms.per_cv2 / k,
        ),
    )


def _estimate(
    moment: Root | Madogram, maxima: Maxima, variant: Variant, offset: float = 1, added: float = 0
) -> float:
    """With 1 - F̂ = (the values above + offset) / (all values + offset + added)."""
    rows = maxima.above, np.atleast_1d(maxima.sizes), maxima.repeats
    position = float(offset), float(maxima.ranked + offset + added)
    total = sum_of_moments(*rows, *position, variant == "northrop", moment.power)
    return moment.theta(total / maxima.total)


def _on_ties(moment: Root | Madogram, blocking: Blocking) -> list[Note]:
    """A logarithm or a high root feels ties at the very top, which hardly move a mean."""
    if blocking.peaks.largest_tie <= 2 or any(n.warning is TiesWarning for n in blocking.notes):
        return []
    tied = blocking.sliding
    broken = tied._replace(above=tied.above + blocking.tied_with_maxima() // 2)
    fall = 1 - _estimate(moment, broken, "bb") / _estimate(moment, tied, "bb")
    if fall <= _TIES_TOLERATED:
        return []
    text = (
        "The highest values tie, as with a saturated sensor or coarse rounding, which biases this "
        f"estimator upwards: breaking the ties would lower it by about {fall:.0%}."
    )
    return [Note(text, TiesWarning)]
