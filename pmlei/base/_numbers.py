"""Turn the containers that people have into one array of floats."""

import sys
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from pmlei._kernels.arrays import Floats
from pmlei.base._errors import InputError

_EXACT_INTEGERS = 2**53
_KINDS = {"b": "true/false values", "c": "complex numbers", "M": "dates", "m": "durations"}


def as_floats(data: Any, what: str = "the data") -> Floats:
    """One dimension of float64, NaN where missing. It may share memory with `data`."""
    if np.ma.isMaskedArray(data):
        # What lies under the mask may be anything, so it is never converted.
        shown = _one_dimension(~np.ma.getmaskarray(data), data, what)
        values = np.full(shown.size, np.nan)
        values[shown] = as_floats(np.ma.getdata(data)[shown], what)
        return values
    array = _one_dimension(_as_array(data, what), data, what)
    if array.dtype.kind in _KINDS:
        raise InputError(f"{what} must be real numbers, not {_KINDS[array.dtype.kind]}")
    if array.dtype.kind not in "fiu":
        return np.array([_number(item, i, what) for i, item in enumerate(array.tolist())], float)
    if array.dtype.kind != "f" and _magnitude(array) > _EXACT_INTEGERS:
        raise InputError(f"integers beyond 2**53 in {what} cannot be told apart as floats")
    return np.require(array, np.float64, ["C", "A", "E"])


def is_missing_marker(item: Any) -> bool:
    """Whether `item` is None, numpy's masked constant or one of pandas's markers."""
    pandas = sys.modules.get("pandas")
    markers = (None, np.ma.masked, pandas.NA, pandas.NaT) if pandas else (None, np.ma.masked)
    return any(item is marker for marker in markers)


def _magnitude(integers: Any) -> int:
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))


def _as_array(data: Any, what: str) -> Any:
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise InputError(f"{what} must be one series of numbers, not nested rows") from error
    # numpy turns the numbers of a mixed list into text, which would hide the culprit.
    return np.asarray(data, dtype=object) if array.dtype.kind in "US" else array


def _one_dimension(array: Any, data: Any, what: str) -> Any:
    if array.ndim == 0:
        raise InputError(f"{what} must be a sequence of numbers, got {type(data).__name__}")
    if array.ndim > 1:
        raise InputError(
            f"{what} must be one-dimensional, got {array.ndim}-D shape {array.shape}: pick one "
            "column, or use estimate_many for several series"
        )
    return array


def _number(item: Any, position: int, what: str) -> float:
    if is_missing_marker(item):
        return np.nan
    if isinstance(item, Real | Decimal) and not isinstance(item, bool):
        return float(item)
    kind = "complex" if isinstance(item, complex) else "non-numeric"
    raise InputError(f"{what} must be real numbers, but position {position} is {kind}: {item!r}")


def read_only(values: Floats) -> Floats:
    """A view that protects the caller's array, and gives each kernel one type to compile for."""
    view = values.view()
    view.flags.writeable = False
    return view
