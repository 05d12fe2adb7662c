"""Put a user's threshold or quantile on the scale and the rows of the checked series."""

from numbers import Real
from typing import Any

import numpy as np

from pmlei._arrays import Floats
from pmlei._errors import InputError
from pmlei._series.arguments import check_number
from pmlei._series.labels import refuse_other_index
from pmlei._series.numbers import as_floats
from pmlei._series.series import Series

# Up to this length, one sort that serves every quantile costs about two selections.
_SORTED_WHOLE = 2**14


def sample_quantile(series: Series, probability: float) -> float:
    """numpy's and R's default quantile of the observed values, which sort before any NaN."""
    place = (series.n - 1) * probability
    below = min(int(place), series.n - 2)
    if series.values.size <= _SORTED_WHOLE:
        if "sorted" not in series.memo:
            series.memo["sorted"] = np.sort(series.values)
        low, high = series.memo["sorted"][below : below + 2].tolist()
    else:
        split = np.partition(series.values, below)
        low, high = float(split[below]), float(np.fmin.reduce(split[below + 1 :]))
    step, weight = high - low, place - below
    # Each form is exact at its own end, so a quantile that falls on a value equals it.
    return float(low + step * weight if weight < 0.5 else high - step * (1 - weight))


def aligned_threshold(series: Series, name: str, threshold: Any) -> float | Floats:
    """A number, or one for each of the caller's rows, made comparable with `series.values`."""
    if getattr(threshold, "ndim", None) == 0:
        threshold = threshold.item()
    if isinstance(threshold, Real | str) or not hasattr(threshold, "__len__"):
        return series.sign * check_number(name, threshold)
    given = as_floats(threshold, name)
    if given.size != series.input_size:
        raise InputError(
            f"{name} must be one number, or one for each of the {series.input_size} values, "
            f"got {given.size}"
        )
    refuse_other_index(name, threshold, series.index)
    # Row -1 stands for an absent value, which exceeds nothing whatever threshold it is given.
    aligned = given if series.rows is None else given[series.rows]
    unusable = ~np.isfinite(aligned) & ~np.isnan(series.values)
    if unusable.any():
        row = series.caller_rows()[unusable].min()
        raise InputError(f"{name} is missing or infinite at position {row}, where there is a value")
    return series.sign * aligned
