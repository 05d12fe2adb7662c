"""Notice seasons and trends, which bunch the extremes together and so pass for clustering.

Each test asks for an effect that is both large and unlikely to be a burst of volatility.
"""

import numpy as np
from numpy.typing import NDArray

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.trend import may_trend, segment_shares
from pmlei.base._durations import DAY
from pmlei.base._errors import NonStationarityWarning
from pmlei.base._layout import Layout
from pmlei.base._notes import Note
from pmlei.base._numbers import read_only
from pmlei.base._time.stamps import Stamps

_FEWEST_VALUES = 200
# A random sample of this size judges a longer series as well as the whole would.
_SAMPLE = 20_000
_EXTREME = 0.9
_SEGMENTS = 20
_EVIDENCE = 7.0
_PARTS_OF_A_CYCLE = 24
_MISLEADS = "which passes for clustering, so θ misleads."


def stationarity_notes(values: Floats, n: int, rows: Ints | None, layout: Layout) -> list[Note]:
    """A warning if the `n` observed values have a trend or, going by the dates, seasons."""
    if n < _FEWEST_VALUES:
        return []
    stamps = layout.stamps
    kept = None if n == values.size else np.flatnonzero(~np.isnan(values))
    observed = values if kept is None else read_only(values[kept])
    suspect = may_trend(segment_shares(observed, _SEGMENTS))
    if stamps is None and not suspect:
        return []
    chosen = np.arange(n) if n <= 2 * _SAMPLE else _spread_sample(n)
    places = chosen if kept is None else kept[chosen]
    # Quantiles cannot be interpolated between infinite values.
    values, texts = np.clip(values[places], -1e300, 1e300), []
    if stamps is not None:
        days = _days(places, rows, stamps)
        texts = [
            f"The extremes are strongly seasonal: they keep to one part of the {name}, "
            f"{_MISLEADS} Study one season at a time, or remove the cycle first."
            for name, length in (("year", stamps.days_per_year), ("day", 1.0))
            if (layout.clock is None or layout.clock.step < 0.9 * length * DAY)
            and _is_seasonal(values, days / length)
        ]
    if not texts and suspect and _is_trending(values):
        texts = [
            f"The series has a trend or a wandering level, {_MISLEADS} Remove the trend first; "
            "for prices, study the log returns."
        ]
    return [Note(text, NonStationarityWarning) for text in texts]


def _days(places: Ints, rows: Ints | None, stamps: Stamps) -> Floats:
    """The time of each place. One that has a value but no row lies between its neighbours."""
    if rows is None:
        return stamps.wall[places] / stamps.day
    if rows[places].min() >= 0:
        return stamps.wall[rows[places]] / stamps.day
    dated = np.flatnonzero(rows >= 0)
    return np.asarray(np.interp(places, dated, stamps.wall[rows[dated]] / stamps.day))


def _spread_sample(n: int) -> Ints:
    """Not every k-th place, which could keep step with a cycle."""
    stride = n // _SAMPLE
    offsets = np.random.default_rng(0).integers(stride, size=n // stride)
    return stride * np.arange(offsets.size) + offsets


def _is_seasonal(values: Floats, cycles: Floats) -> bool:
    """Whether the extremes gather at one phase, or two opposite ones, cycle after cycle."""
    cycles = cycles - cycles.min()
    low, high = np.quantile(values, [1 - _EXTREME, _EXTREME])
    extreme, opposite = values > high, values <= low
    if cycles.max() < 1.9 or not extreme.any():
        return False
    whole = cycles.astype(np.int64)
    parts = (cycles * _PARTS_OF_A_CYCLE).astype(np.int64)
    once = np.exp(2j * np.pi * (cycles - whole))
    for turn in (once, once * once):
        # Centring allows for phases that are seldom or never observed.
        pull = (extreme - extreme.mean()) * turn
        total = pull.sum()
        if abs(total) < 0.3 * extreme.sum():
            continue
        # A few cycles may agree by chance. But volatility draws both tails to the same phase.
        tails_part = (((opposite - opposite.mean()) * turn).sum() / total).real < 0
        needed = min(_EVIDENCE, 0.8 * cycles.max()) if tails_part else _EVIDENCE
        if _agreement(pull, whole) > needed and _agreement(pull, parts) > _EVIDENCE:
            return True
    return False


def _agreement(pull: NDArray[np.complex128], labels: Ints) -> float:
    """Rayleigh's statistic over runs of a label: exponential by chance, at most their number."""
    sums = np.add.reduceat(pull, np.flatnonzero(np.diff(labels, prepend=-1)))
    return float(abs(sums.sum()) ** 2 / (abs(sums) ** 2).sum())


def _is_trending(values: Floats) -> bool:
    """Whether the level differs widely along the series, or moves steadily with the extremes."""
    ranks = _ranks(values[: values.size // _SEGMENTS * _SEGMENTS]).reshape(_SEGMENTS, -1)
    levels = ranks.mean(axis=1)
    # Short segments differ by chance, the more so when values cluster.
    if levels.var() > (0.45 + 4 / ranks.shape[1]) * ranks.var():
        return True
    early, late = (ranks > _EXTREME * ranks.size).reshape(2, -1).sum(axis=1)
    if max(early, late) <= 2.5 * min(early, late) or levels.var() == 0:
        return False
    return bool(abs(np.corrcoef(_ranks(levels), np.arange(_SEGMENTS))[0, 1]) > 0.85)


def _ranks(values: Floats) -> Floats:
    """Ties share their mean rank. scipy.stats has this, but is slow to import."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - (counts - 1) / 2)[which])
