"""The extremogram of Davis and Mikosch: how likely an extreme is, some steps after another."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.blocks.blocking import FEW_BLOCKS
from pmlei._estimators.thresholds.exceedances import Exceedances, exceedances_for
from pmlei._estimators.thresholds.extremogram_limits import ExtremogramLimits
from pmlei.base import (
    ArgumentError,
    FewBlocksWarning,
    FewExceedancesWarning,
    InputError,
    Ints,
    Missing,
    Note,
    Sample,
    Seed,
    Tail,
    as_sample,
    check_rng,
    check_whole,
    spell,
    warn_of,
)
from pmlei.base._durations import Length
from pmlei.results._extremogram import Extremogram

MAX_LAG = options.length("max_lag", 1, "The longest lag of the extremogram.")
_DEFAULT_MAX_LAG = 20


def extremogram(
    x: ArrayLike | Sample,
    y: ArrayLike | Sample | None = None,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    max_lag: Length | None = None,
    y_threshold: ArrayLike | None = None,
    block_size: Length | None = None,
    n_resamples: int = 1000,
    rng: Seed = 0,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> Extremogram:
    """Estimate the probability of an exceedance h steps after an exceedance, for each lag h.

    The estimate of [1]_ is #{t: Xₜ > u, Xₜ₊ₕ > u} / #{t: Xₜ > u}. Both counts take only the t for
    which Xₜ₊ₕ is observed and in the same group. Under independence it is near P(X > u), not 0.

    Parameters
    ----------
    x, threshold, quantile
        As for `intervals`.
    y : array_like or Sample, optional
        A second series on the same times, for the cross-extremogram P(Yₜ₊ₕ > v | Xₜ > u). Swap the
        two for the lags at which y leads. For different tails, give each as a `Sample`.
    max_lag : int or duration, optional
        By default 20, or as many as the series allows.
    y_threshold : float or array_like, optional
        The threshold v. By default, the quantile of y that u is of x.
    block_size : int or duration, optional
        The length of the stretches that the bootstrap draws, which should outlast the dependence.
        By default about √n, and at least twice `max_lag` where that leaves 20 of them.
    n_resamples : int
        The size of the bootstrap.
    rng : int, Generator or None
        Its seed.
    tail, groups, missing
        As for `pml`. They apply to both series.

    Returns
    -------
    Extremogram
        With `values` for the lags 0 to `max_lag`, `confidence_interval()`, `independence_band()`,
        `to_frame()` and `plot()`.

    Warns
    -----
    FewExceedancesWarning, FewBlocksWarning, TiesWarning

    References
    ----------
    .. [1] Davis and Mikosch (2009), Bernoulli 15, 977-1009.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.MovingMaxima([1, 0, 1]).simulate(100_000, rng=1)
    >>> pmlei.extremogram(x, quantile=0.99, max_lag=3).values.round(1).tolist()
    [1.0, 0.0, 0.5, 0.0]
    """
    if max_lag is not None:
        max_lag = MAX_LAG.check("max_lag", max_lag)
    if block_size is not None:
        block_size = options.BLOCK_SIZE.check("block_size", block_size)
    n_resamples, generator = check_whole("n_resamples", n_resamples, 2), check_rng(rng)
    _check_second(x, y, threshold, y_threshold)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    first, default = exceedances_for(series, threshold, quantile)
    other, second = series, first
    if y is not None:
        other = _on_the_same_times(series, as_sample(y, tail=tail, groups=groups, missing=missing))
        shared = first.quantile if y_threshold is None and not other._events else None
        second, _ = exceedances_for(other, y_threshold, shared)
    lags = _checked_lag(series, max_lag)
    if block_size is None:
        size = max(2, math.isqrt(series.n), min(2 * lags, series.n // (2 * FEW_BLOCKS)))
    else:
        size = min(int(series._steps("block_size", block_size, minimum=2)), series.values.size)
    counts = _count_by_block(series, first, other, second, lags, size)
    joint, given = counts.sum(axis=1)
    n_blocks = np.unique(np.flatnonzero(~np.isnan(series.values)) // size).size
    notes = (
        *first.notes,
        *(Note(f"y: {note}", note.warning) for note in second.notes if note not in first.notes),
        *_warnings(given, counts.shape[1]),
        *default,
    )
    warn_of(notes)
    # An exceedance is not its own successor.
    population = second.n - (y is None), second.count - (y is None)
    limits = ExtremogramLimits.of(counts, n_blocks, n_resamples, generator, population, y is None)
    return Extremogram(
        values=limits.values,
        n_joint=joint,
        n_pairs=given,
        rate=second.rate,
        threshold=first.threshold,
        quantile=first.quantile,
        y_threshold=None if y is None else second.threshold,
        cross=y is not None,
        n=series.n,
        n_exceedances=first.count,
        block_size=size,
        notes=notes,
        _limits=limits,
        _name=series.name if y is None else f"{other.name or 'y'} after {series.name or 'x'}",
    )


def _check_second(x: object, y: object, threshold: object, y_threshold: object) -> None:
    if y is None:
        if y_threshold is not None:
            raise ArgumentError.of("y_threshold", "needs a second series, y")
    elif np.isscalar(y):
        raise ArgumentError.of("y", f"must be a second series; did you mean quantile={y!r}?")
    elif isinstance(x, Sample) != isinstance(y, Sample):
        raise ArgumentError.of("y", "and x must both be Samples, or neither")
    elif y_threshold is not None:
        options.THRESHOLD.check("y_threshold", y_threshold)
    elif threshold is not None:
        raise ArgumentError.of("y_threshold", f"must be given with {spell('threshold')}")


def _on_the_same_times(series: Sample, other: Sample) -> Sample:
    if other._input_size != series._input_size:
        problem = f"has {other._input_size:,} values and x has {series._input_size:,}"
    elif not (series._index is None or other._index is None or series._index.equals(other._index)):
        problem = "and x have different indexes"
    elif not np.array_equal(series.bounds, other.bounds) or not np.array_equal(
        series._caller_rows(), other._caller_rows()
    ):
        problem = "and x differ in their dates, their groups or the values that were dropped"
    else:
        return other
    raise InputError.of("y", f"{problem}: put both on the same times")


def _checked_lag(series: Sample, max_lag: Length | None) -> int:
    stretches = series.stretches(series.values.size)
    longest = int(np.diff(stretches).max()) - 1
    lag = max(1, min(_DEFAULT_MAX_LAG, longest))
    if max_lag is not None:
        lag = int(series._steps("max_lag", max_lag, minimum=1))
    if lag > longest:
        within = "the series" if len(stretches) == 1 else "every group"
        raise InputError.of(
            "max_lag", f"{lag:,} reaches beyond {within}: the longest lag is {longest:,}"
        )
    return lag


def _count_by_block(
    series: Sample, first: Exceedances, other: Sample, second: Exceedances, lags: int, size: int
) -> Ints:
    """The joint exceedances and the pairs, by block that holds an exceedance and by lag.

    A pair belongs to the block of its first value, so that resampling breaks none.
    """
    positions = first.positions
    observed, exceeds = ~np.isnan(other.values), np.zeros(other.values.size, bool)
    exceeds[second.positions] = True
    stops = series.bounds[series.bounds.searchsorted(positions, "right")]
    _, block_starts = np.unique(positions // size, return_index=True)
    counts = np.empty((2, block_starts.size, lags + 1), np.int64)
    for lag in range(lags + 1):
        later = positions + lag
        for count, flags in zip(counts, (exceeds, observed), strict=True):
            counted = flags.take(later, mode="clip") & (later < stops)
            count[:, lag] = np.add.reduceat(counted, block_starts, dtype=np.int64)
    return counts


def _warnings(pairs: Ints, busy_blocks: int) -> list[Note]:
    notes = []
    if (empty := np.flatnonzero(pairs == 0)).size:
        text = (
            f"There is no estimate at {empty.size:,} of the lags, from {empty[0]:,}: no exceedance "
            "has an observed value that far after it."
        )
        notes.append(Note(text, FewExceedancesWarning))
    if busy_blocks < FEW_BLOCKS:
        text = (
            f"The exceedances fall in only {busy_blocks} of the bootstrap's blocks, too few to "
            f"trust the intervals; {FEW_BLOCKS} is a bare minimum."
        )
        notes.append(Note(text, FewBlocksWarning))
    return notes
