"""The recommended estimator: Northrop's, extrapolated over block sizes that the data choose."""

import math
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.auto.plateau import Curve, fit_plateau
from pmlei._estimators.blocks.blocking import (
    FEW_BLOCKS,
    Blocking,
    feasible_block_size,
    largest_block_size,
)
from pmlei._estimators.blocks.pml import pml
from pmlei._estimators.blocks.pseudo import raw_theta
from pmlei._estimators.blocks.stable import disjoint_factor, pilot_size, relative_variance
from pmlei._estimators.method import Tuning, declare
from pmlei.base import (
    InputError,
    Missing,
    NoPlateauWarning,
    Note,
    Sample,
    Tail,
    as_sample,
    notes_only,
)
from pmlei.results._auto import AutoEstimate, PathPoint
from pmlei.results._pml import PMLEstimate
from pmlei.results._uncertainty import Containing, Wald

# The bias that the interval allows for at its block size, in standard errors.
_BIAS_ALLOWANCE = 0.75


@declare(Tuning("block_size", (options.BLOCK_SIZE,)), intervals=("normal", "log", "likelihood"))
def estimate(
    x: ArrayLike | Sample,
    block_size: int | None = None,
    *,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> AutoEstimate:
    """Estimate the extremal index, with nothing to tune.

    Northrop's sliding blocks estimate θ̂(b) is computed for doubling block sizes b, and the
    curve θ + a/b is fitted to it from the shortest blocks at which it fits. The interval rests on
    longer blocks, is widened for the bias that may remain, and always holds the estimate.

    This method is pmlei's own. It is backed by simulation and not by the paper's theorems, and
    its tuning may improve between releases. `pml` stays fixed.

    Parameters
    ----------
    x, tail, groups, missing
        As for `pml`.
    block_size : int, optional
        Use this size alone: `pml` with `variant="northrop"`, `bias="leave-out"` and
        `variance="stable"`.

    Returns
    -------
    AutoEstimate
        It says which sizes were chosen, and its `plot()` shows them. Its `se` is that behind the
        interval, so it covers bias and exceeds the estimate's sampling error.

    Warns
    -----
    NoPlateauWarning, TiesWarning

    Examples
    --------
    >>> import pmlei
    >>> fit = pmlei.estimate(pmlei.models.ARMAX(0.5).simulate(100_000, rng=1))
    >>> round(fit.theta, 1)
    0.5
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    return _tuned(series) if block_size is None else _fixed(series, block_size)


def fit_at(series: Sample, block_size: int) -> PMLEstimate:
    """The recommended estimator at one block size."""
    return pml(series, block_size, variant="northrop", bias="leave-out", variance="stable")


class _Survey(NamedTuple):
    """What a first look at the series settles."""

    pilot: float
    factor: float
    path: tuple[PathPoint, ...]


def _survey(series: Sample, largest: int) -> _Survey:
    first_look = Blocking(series, feasible_block_size(series, pilot_size(series, 1), largest))
    pilot = min(_northrop(first_look), 1.0)
    blocking = Blocking(series, feasible_block_size(series, pilot_size(series, pilot), largest))
    factor = disjoint_factor(series, blocking, pilot)
    # Blocks shorter than this cut through too many clusters to say anything about the plateau.
    wanted = max(5, math.sqrt(series.n) / 11) / math.sqrt(pilot)
    size = feasible_block_size(series, min(wanted, largest // 2), largest)
    doublings = round(math.log2(largest / size))
    sizes = sorted(
        {largest, *(feasible_block_size(series, size << d, largest) for d in range(doublings))}
    )
    return _Survey(pilot, factor, tuple(_point(Blocking(series, b), factor) for b in sizes))


def _northrop(blocking: Blocking) -> float:
    return raw_theta(blocking.sliding, northrop=True, leave_out=True)


def _point(blocking: Blocking, factor: float) -> PathPoint:
    relative_error = math.sqrt(relative_variance(blocking, "sliding", factor))
    return PathPoint(blocking.block_size, _northrop(blocking), relative_error)


def _tuned(series: Sample) -> AutoEstimate:
    largest = largest_block_size(series, FEW_BLOCKS)
    if largest < 4:
        raise InputError(
            f"too little data to choose a block size: that takes {FEW_BLOCKS} blocks of 4 values "
            f"within the groups and between gaps, and there are {series.n} values in all"
        )
    survey = _survey(series, largest)
    # In long enough blocks of saturated data every maximum ties, and the estimate is infinite.
    path = tuple(takewhile(lambda point: math.isfinite(point.theta), survey.path))
    if not path:
        return _fixed(series, survey.path[0].block_size)
    sizes, thetas, relative_errors = np.array(path).T
    curve = fit_plateau(sizes, thetas, relative_errors, series.n)
    chosen = tuple(point.block_size for point in path[curve.first :])
    # These blocks outgrow the estimate's, so that the bias fades beside the standard error.
    wanted = max(16 * chosen[0], 0.6 * series.n**0.6 / math.sqrt(survey.pilot))
    blocking = Blocking(series, feasible_block_size(series, wanted, chosen[-1]))
    long = _point(blocking, survey.factor)
    centre = min(long.theta, 1.0)
    se = centre * long.relative_error * math.hypot(1, _BIAS_ALLOWANCE)
    return AutoEstimate(
        method="estimate",
        unclipped_theta=curve.plateau,
        n=series.n,
        block_sizes=chosen,
        block_size=long.block_size,
        _slope=curve.slope,
        _path=tuple(sorted({*path, long})),
        _name=series.name,
        _notes=(*series.notes, *blocking.notes, *_drift(curve, chosen, long)),
        _uncertainty=Containing(Wald(centre, se, ("normal",)), curve.plateau),
    )


def _drift(curve: Curve, chosen: tuple[int, ...], long: PathPoint) -> list[Note]:
    remaining = abs(curve.slope) / long.block_size / (long.theta * long.relative_error)
    # The curve understates the bias, and more so once the path has bent away from it.
    if remaining <= _BIAS_ALLOWANCE / (3 if curve.first else 2) and len(chosen) > 1:
        return []
    text = (
        "The estimate has no plateau: it still drifts at the longest useful blocks, so the "
        "interval may miss θ. Look at the plot, and quote the block size with any figure."
    )
    return [Note(text, NoPlateauWarning)]


def _fixed(series: Sample, block_size: int) -> AutoEstimate:
    with notes_only():
        fit = fit_at(series, block_size)
    largest = max(largest_block_size(series, FEW_BLOCKS), fit.block_size)
    own = PathPoint(fit.block_size, fit.raw_theta, fit.se / fit.raw_theta)
    others = (p for p in _survey(series, largest).path if p.block_size != fit.block_size)
    return AutoEstimate(
        method="estimate",
        unclipped_theta=fit.unclipped_theta,
        n=series.n,
        block_sizes=(fit.block_size,),
        block_size=fit.block_size,
        _path=tuple(sorted((own, *others))),
        _name=series.name,
        _notes=fit._notes,
        _uncertainty=fit._uncertainty,
    )
