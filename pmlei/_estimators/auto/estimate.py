"""The recommended estimator: blocks estimates, extrapolated to long blocks and high thresholds."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.auto.extrapolation import Extrapolation, extrapolate, final_fall
from pmlei._estimators.auto.paths import Paths, find_paths
from pmlei._estimators.auto.single_size import at_block_size, at_horizon
from pmlei._estimators.blocks.blocking import FEW_BLOCKS, largest_block_size, notes_on_unused
from pmlei._estimators.method import Tuning, declare
from pmlei.base import (
    ArgumentError,
    FewExceedancesWarning,
    InputError,
    Missing,
    NoPlateauWarning,
    Note,
    Sample,
    Tail,
    TiesWarning,
    as_sample,
    spell,
)
from pmlei.base._durations import Length
from pmlei.results._auto import AutoEstimate, FittedPaths
from pmlei.results._uncertainty import Wald

_HORIZON = options.length(
    "horizon", 2, "Estimate θ at this horizon, such as 250 values or 365D, and not its limit."
)
_FEW_CLUSTERS = 10
_LEAST_FALL = 0.1


@declare(
    Tuning("block_size", (options.BLOCK_SIZE,)),
    _HORIZON,
    intervals=("normal", "log", "likelihood"),
)
def estimate(
    x: ArrayLike | Sample,
    block_size: Length | None = None,
    *,
    horizon: Length | None = None,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> AutoEstimate:
    """Estimate the extremal index, with nothing to tune.

    Sliding blocks estimates are computed over doubling block sizes at up to six thresholds. One
    regression carries them on to long blocks and high thresholds, and gives the estimate with its
    error. No single block size gives the value.

    This method is pmlei's own. It is backed by simulation and not by the paper's theorems, and
    its tuning may improve between releases. `pml` stays fixed.

    Parameters
    ----------
    x, tail, groups, missing
        As for `pml`.
    block_size : int or duration, optional
        Use this size alone: `pml` with `variant="northrop"`, `bias="leave-out"` and
        `variance="stable"`.
    horizon : int or duration, optional
        Estimate θ_b, the extremal index of the maximum of this many values, and not its limit θ.
        It is the number to quote where θ has no plateau. The estimate is that of `block_size`,
        and the interval is wider, to allow for dependence that outlasts a block.

    Returns
    -------
    AutoEstimate
        Its `se` is the estimate's own error, bias included, and its `plot()` shows the fit. Its
        `confidence_interval` takes `method="log"` (the default) or `"normal"`, and with
        `block_size` also `"likelihood"`.

    Warns
    -----
    NoPlateauWarning, FewExceedancesWarning, FewBlocksWarning, TiesWarning

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(100_000, rng=1)
    >>> round(pmlei.estimate(x).theta, 1), round(pmlei.estimate(x, horizon=250).theta, 1)
    (0.5, 0.5)
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    if horizon is None:
        return _extrapolated(series) if block_size is None else at_block_size(series, block_size)
    if block_size is not None:
        raise ArgumentError(
            f"give either {spell('block_size')} or {spell('horizon')}, not both", argument="horizon"
        )
    return at_horizon(series, horizon)


def _extrapolated(series: Sample) -> AutoEstimate:
    largest = largest_block_size(series, FEW_BLOCKS)
    if largest < 4:
        raise InputError(
            f"too little data to choose a block size: that takes {FEW_BLOCKS} blocks of 4 values "
            "within the groups and between gaps, with room for a block in four fifths of the "
            f"series, and there are {series.n:,} values in all"
        )
    if (paths := find_paths(series, largest)) is None:
        return _without_threshold(series, largest)
    fit = extrapolate(paths)
    centre = min(fit.theta, 1.0)
    sizes = tuple(sorted(set(paths.block_size.tolist())))
    return AutoEstimate(
        method="estimate",
        unclipped_theta=fit.theta,
        n=series.n,
        block_sizes=sizes,
        block_size=sizes[len(sizes) // 2],
        _fitted=FittedPaths(
            paths.block_size,
            paths.exceedances,
            paths.log_theta,
            np.sqrt(paths.covariance.diagonal()),
            fit.fitted,
        ),
        _name=series.name,
        _notes=(*series.notes, *_notes(series, paths, fit)),
        _uncertainty=Wald(centre, centre * fit.relative_error, ("log", "normal")),
    )


def _without_threshold(series: Sample, largest: int) -> AutoEstimate:
    text = (
        "Most values equal the largest, or the extremes lie only in stretches shorter than a "
        "block, so the data say nothing about θ."
    )
    return replace(
        at_block_size(series, largest),
        unclipped_theta=math.inf,
        _notes=(*series.notes, Note(text, TiesWarning)),
        _uncertainty=Wald(math.inf, math.nan, ("log", "normal")),
    )


def _notes(series: Sample, paths: Paths, fit: Extrapolation) -> list[Note]:
    notes = notes_on_unused(paths.n_unused, paths.n - paths.n_unused)
    fall, error = final_fall(paths)
    if fall > max(_LEAST_FALL, 2 * error):
        text = (
            "There is no plateau: at a fixed threshold, the estimates still fall at the longest "
            "useful blocks. So θ is an extrapolation. For a number that the data do measure, "
            f"give estimate a {spell('horizon')}, such as a year."
        )
        notes.append(Note(text, NoPlateauWarning))
    if fit.theta * paths.counts[0] < _FEW_CLUSTERS:
        text = (
            f"The extremes form fewer than {_FEW_CLUSTERS} clusters, too few to trust the "
            "standard error and interval."
        )
        notes.append(Note(text, FewExceedancesWarning))
    if paths.counts[-1] > max(paths.wanted / 3, 2 * _FEW_CLUSTERS) and not series._events:
        text = (
            "Ties swamp the largest values, as with a saturated sensor or coarse rounding. The "
            f"highest threshold has {100 * paths.counts[-1] / paths.n:.2g}% of the values above "
            "it, and rarer extremes may cluster differently."
        )
        notes.append(Note(text, TiesWarning))
    return notes
