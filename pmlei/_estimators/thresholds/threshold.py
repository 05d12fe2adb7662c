"""Put a user's threshold or quantile on the scale and the rows of the checked series."""

from typing import Any

import numpy as np

from pmlei.base import ArgumentError, Floats, InputError, Sample
from pmlei.base._labels import refuse_other_index
from pmlei.base._numbers import as_floats

# Up to this length, one sort that serves every quantile costs about two selections.
_SORTED_WHOLE = 2**14


def sample_quantile(series: Sample, probability: float) -> float:
    """numpy's and R's default quantile of the observed values, which sort before any NaN."""
    place = (series.n - 1) * probability
    below = min(int(place), series.n - 2)
    if series.values.size <= _SORTED_WHOLE:
        if "sorted" not in series._memo:
            series._memo["sorted"] = np.sort(series.values)
        low, high = series._memo["sorted"][below : below + 2].tolist()
    else:
        split = np.partition(series.values, below)
        low, high = float(split[below]), float(np.fmin.reduce(split[below + 1 :]))
    step, weight = high - low, place - below
    # Each form is exact at its own end, so a quantile that falls on a value equals it.
    return float(low + step * weight if weight < 0.5 else high - step * (1 - weight))


def aligned_threshold(series: Sample, name: str, threshold: Any) -> float | Floats:
    """A number, or one for each of the caller's rows, made comparable with `series.values`."""
    if isinstance(threshold, float):
        return series.sign * threshold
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
    unusable = ~np.isfinite(aligned) & ~np.isnan(series.values)
    if unusable.any():
        row = series._caller_rows()[unusable].min()
        raise InputError.of(
            name, f"is missing or infinite at position {row}, where there is a value"
        )
    return series.sign * aligned
