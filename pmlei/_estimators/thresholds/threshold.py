"""Put a user's threshold or quantile on the scale and the rows of the checked series."""

import math
from typing import Any

import numpy as np

from pmlei._estimators.blocks.blocking import ranked_pair
from pmlei.base import ArgumentError, Floats, InputError, Sample
from pmlei.base._labels import refuse_other_index
from pmlei.base._numbers import as_floats

# Up to this length, one sort that serves every quantile costs about two selections.
_SORTED_WHOLE = 2**14


def sample_quantile(series: Sample, probability: float) -> float:
    """numpy's and R's default quantile of the observed values, which sort before any NaN."""
    place = (series.n - 1) * probability
    below = min(int(place), series.n - 2)
    if ranked := ranked_pair(series, series.n - below):
        low, high = ranked
    elif series.values.size <= _SORTED_WHOLE:
        if "sorted" not in series._memo:
            series._memo["sorted"] = np.sort(series.values)
        low, high = series._memo["sorted"][below : below + 2].tolist()
    else:
        split = np.partition(series.values, below)
        low, high = float(split[below]), float(np.fmin.reduce(split[below + 1 :]))
    if math.isinf(low) or math.isinf(high):
        return _beside_infinity(series, low)
    step, weight = high - low, place - below
    # Each form is exact at its own end, so a quantile that falls on a value equals it.
    return float(low + step * weight if weight < 0.5 else high - step * (1 - weight))


def _beside_infinity(series: Sample, low: float) -> float:
    """A finite threshold with the same exceedances, unless the quantile itself is at infinity."""
    if low > -math.inf:
        return low
    lowest = series.values[series.values > low].min(initial=np.finfo(float).max)
    return math.nextafter(lowest, -math.inf)


def _as_stored(series: Sample, threshold: float | Floats) -> float | Floats:
    """Rounded as the data are, so that 15.1 in single precision does not exceed 15.1."""
    if series._stored in (float, bool):
        return threshold
    with np.errstate(over="ignore"):
        rounded = np.asarray(threshold, series._stored).astype(float)
    return rounded if rounded.ndim else float(rounded)


def aligned_threshold(series: Sample, name: str, threshold: Any) -> float | Floats:
    """A number, or one for each of the caller's rows, made comparable with `series.values`."""
    if isinstance(threshold, float):
        return series.sign * _as_stored(series, threshold)
    given = as_floats(threshold, name)
    if given.size != series._input_size:
        raise ArgumentError.of(
            name,
            f"must be one number, or one for each of the {series._input_size} values, "
            f"got {given.size}",
        )
    refuse_other_index(name, threshold, series._index)
    # Row -1 stands for an absent value, which exceeds nothing whatever threshold it is given.
    aligned = given if series._rows is None else given[series._rows]
    unusable = ~np.isfinite(aligned) & (series.values > -np.inf)
    if unusable.any():
        row = series._caller_rows()[unusable].min()
        raise InputError.of(
            name, f"is missing or infinite at position {row}, where there is a value"
        )
    return series.sign * _as_stored(series, aligned)
