"""The pseudo maximum likelihood estimators of Berghaus and Bücher, and of Northrop."""

import math
from typing import Any, Literal

from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.blocks.adjusted_likelihood import AdjustedLikelihood
from pmlei._estimators.blocks.blocking import (
    ALL_MAXIMA_TIE,
    BLOCKS,
    BY_BLOCK_SIZE,
    Align,
    Blocking,
    Blocks,
)
from pmlei._estimators.blocks.pseudo import raw_theta
from pmlei._estimators.blocks.stable import disjoint_factor, relative_variance
from pmlei._estimators.blocks.variance import Variance, disjoint_sigma2, sliding_gain
from pmlei._estimators.method import declare
from pmlei.base import (
    Missing,
    Note,
    Sample,
    Tail,
    VarianceWarning,
    as_sample,
    spell,
)
from pmlei.base._durations import Length
from pmlei.results._pml import PMLEstimate

Variant = Literal["bb", "northrop", "bb-shifted"]
Bias = Literal["full", "rank", "leave-out", "none"]

VARIANT = options.choice("variant", Variant, "The pseudo-observations")
ALIGN = options.choice("align", Align, "The end from which disjoint blocks are laid")


@declare(
    BY_BLOCK_SIZE,
    VARIANT,
    BLOCKS,
    options.choice("bias", Bias, "The bias correction"),
    options.choice("variance", Variance, "The variance estimate"),
    ALIGN,
    options.CLIP,
    intervals=("normal", "log", "likelihood"),
)
def pml(
    x: ArrayLike | Sample,
    block_size: Length | None = None,
    *,
    variant: Variant = "bb",
    blocks: Blocks = "sliding",
    bias: Bias = "full",
    variance: Variance = "paper",
    align: Align = "start",
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> PMLEstimate:
    """Estimate the extremal index from the ranks of block maxima.

    With M the maximum of a block of b values and F̂ the empirical distribution function,
    Ẑ = b (1 - F̂(M)) and Ŷ = -b log F̂(M) are nearly exponential with mean 1/θ. The raw estimate
    is the reciprocal of their mean over the blocks. The defaults give the estimator of [1]_.

    Parameters
    ----------
    x : array_like or Sample
        The series, in time order.
    block_size : int or duration, optional
        The block length b: a number of values or, on dated data, a time such as "30d". Short
        blocks give bias, and long blocks variance; see `block_path`. By default about √n.
    variant : {"bb", "northrop", "bb-shifted"}
        Use Ẑ, use Ŷ as in [2]_, or use Ẑ and subtract 1/b.
    blocks : {"sliding", "disjoint"}
        Use every block of b consecutive values, or the k = ⌊n/b⌋ that do not overlap.
    bias : {"full", "rank", "leave-out", "none"}
        Subtract θ̂/k + θ̂³σ̂²/k, subtract θ̂/k alone, leave each block out of F̂, or do nothing.
    variance : {"paper", "exdex", "exdex-bb", "stable"}
        Section 4 of [1]_; exdex's `spm` with `varN` on or off; or an estimate that is always
        positive and less noisy, which gives the best intervals.
    align : {"start", "end"}
        The end of the series from which disjoint blocks are laid.
    clip : bool
        Keep the estimate and its intervals within [0, 1].
    tail : {"upper", "lower"}
        Which extremes to study.
    groups : array_like, optional
        A label for each value. A new independent stretch starts wherever the label changes.
    missing : {"gap", "drop", "raise", "below"}
        What a missing value means; see `Sample`.

    Returns
    -------
    PMLEstimate
        Its `confidence_interval` takes `method="normal"`, `"log"` or `"likelihood"`. The default
        is `"log"` for the stable variance and `"normal"` for the others.

    Warns
    -----
    FewBlocksWarning, TiesWarning, VarianceWarning

    References
    ----------
    .. [1] Berghaus and Bücher (2018), Annals of Statistics 46, 2307-2335.
    .. [2] Northrop (2015), Extremes 18, 585-603.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(200_000, rng=1)
    >>> fit = pmlei.pml(x, 200)
    >>> low, high = fit.confidence_interval(0.99)
    >>> low < 0.5 < high
    True
    """
    choices: dict[str, Any] = {
        "variant": variant,
        "blocks": blocks,
        "bias": bias,
        "variance": variance,
        "align": align,
    }
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    blocking = Blocking.of(series, block_size)
    k = blocking.n_blocks
    raw = _raw_theta(blocking, blocks, align, variant == "northrop", bias == "leave-out")
    if variance == "stable":
        relative = relative_variance(blocking, blocks, disjoint_factor(series, blocking, raw))
        sigma2 = sigma2_for_bias = k * relative / raw**2
    else:
        sigma2, sigma2_for_bias = _variances(blocking, raw, **choices)
    theta = _reduce_bias(raw, sigma2_for_bias, k, bias)
    if variant == "bb-shifted":
        theta -= blocking.span / blocking.n_used / blocking.block_size
    se = raw**2 * math.sqrt(sigma2 / k) if sigma2 > 0 and math.isfinite(raw) else math.nan
    return PMLEstimate(
        method="pml",
        unclipped_theta=theta,
        raw_theta=raw,
        sigma2=sigma2,
        n=series.n,
        block_size=blocking.block_size,
        n_blocks=k,
        clip=clip,
        **choices,
        _notes=(*series.notes, *blocking.notes, *_warnings(raw, sigma2, sigma2_for_bias, bias)),
        _uncertainty=_uncertainty(theta, raw, se, k, variance, clip),
    )


def _raw_theta(
    blocking: Blocking, blocks: Blocks, align: Align, northrop: bool, leave_out: bool
) -> float:
    if (key := (blocks, align, northrop, leave_out)) not in blocking.memo:
        maxima = blocking.maxima(blocks, align)
        blocking.memo[key] = raw_theta(maxima, northrop=northrop, leave_out=leave_out)
    return blocking.memo[key]


def _variances(
    blocking: Blocking,
    raw: float,
    *,
    variant: Variant,
    blocks: Blocks,
    bias: Bias,
    variance: Variance,
    align: Align,
) -> tuple[float, float]:
    """σ̂² for the standard error and for the bias. Only exdex's `varN=FALSE` makes them differ."""

    def sigma2(theta: float, northrop: bool) -> float:
        disjoint = disjoint_sigma2(
            blocking, blocks, align, all_partitions=variance != "paper", northrop=northrop
        )
        # Tiny samples can give exactly 0, which rounding must not pass off as positive.
        disjoint = disjoint if disjoint > 1e-20 else 0.0
        return disjoint - sliding_gain(blocking) / theta**2 if blocks == "sliding" else disjoint

    if variant != "northrop" or variance == "paper":
        return (sigma2(raw, northrop=False),) * 2
    if variance == "exdex":
        return (sigma2(raw, northrop=True),) * 2
    theta_z = _raw_theta(blocking, blocks, align, False, bias == "leave-out")
    from_z = sigma2(theta_z, northrop=False)
    # exdex drops the bias term whenever the standard error is missing.
    tailored = bias == "full" and (blocks == "disjoint" or from_z > 0)
    return from_z, sigma2(raw, northrop=True) if tailored else from_z


def _reduce_bias(raw: float, sigma2: float, k: int, bias: Bias) -> float:
    """Section 5. A variance that is not positive contributes nothing."""
    if bias in ("leave-out", "none") or math.isinf(raw):
        return raw
    curvature = raw**3 * max(sigma2, 0.0) if bias == "full" else 0.0
    return raw - (raw + curvature) / k


def _uncertainty(
    theta: float, raw: float, se: float, k: int, variance: Variance, clip: bool
) -> AdjustedLikelihood:
    if variance != "stable":
        # Centred before clipping, as in exdex, so the interval can shrink to the point 1.
        return AdjustedLikelihood(theta, se, ("normal", "log", "likelihood"), maximiser=raw)
    centre = min(theta, 1.0) if clip else theta
    methods = ("log", "normal", "likelihood")
    return AdjustedLikelihood(centre, se, methods, degrees_of_freedom=k, maximiser=raw)


def _warnings(raw: float, sigma2: float, sigma2_for_bias: float, bias: Bias) -> list[Note]:
    if math.isinf(raw):
        return [ALL_MAXIMA_TIE]
    notes = []
    if sigma2 <= 0:
        text = (
            f"The variance estimate is not positive ({sigma2:.3g}), so there is no standard error "
            f"or interval. {spell('variance', 'stable')} is always positive."
        )
        notes.append(Note(text, VarianceWarning))
    if sigma2_for_bias <= 0 and bias == "full":
        text = 'Without a positive variance, only the first term of the bias was removed ("rank").'
        notes.append(Note(text, VarianceWarning if sigma2 > 0 else None))
    return notes
