"""Turn the containers that people have into one array of floats."""

import sys
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from pmlei._kernels.arrays import Floats
from pmlei.base._errors import InputError

_EXACT_INTEGERS = 2**53
R_MISSING_INTEGER = -(2**31)
_KINDS = {"c": "complex numbers", "M": "dates", "m": "durations"}
_SHORT_FLOATS = {
    "float32": np.float32,
    "float": np.float32,
    "float16": np.float16,
    "halffloat": np.float16,
}


def as_floats(data: Any, what: str = "the data") -> Floats:
    """One dimension of float64, NaN where missing. It may share memory with `data`."""
    values, stored = as_values(data, what)
    if stored is bool:
        raise InputError(f"{what} must be real numbers, not true/false values")
    return values


def as_values(data: Any, what: str = "the data") -> tuple[Floats, type]:
    """`as_floats`, with 1 and 0 for true and false, and the type that the values were stored in.

    That is `bool`, a float of less than double precision, or `float` for all else.
    """
    if (
        type(data) is np.ndarray
        and data.dtype == np.float64
        and data.ndim == 1
        and data.flags.carray
    ):
        return data, float
    if np.ma.isMaskedArray(data):
        # What lies under the mask may be anything, so it is never converted.
        shown = _one_dimension(~np.ma.getmaskarray(data), data, what)
        values = np.full(shown.size, np.nan)
        values[shown], stored = as_values(np.ma.getdata(data)[shown], what)
        return values, stored
    array = _one_dimension(_as_array(data, what), data, what)
    kind = array.dtype.kind
    if kind in _KINDS:
        raise InputError(f"{what} must be real numbers, not {_KINDS[kind]}")
    if kind not in "fiub":
        return _from_objects(array.tolist(), data, what)
    if kind in "iu" and _magnitude(array) > _EXACT_INTEGERS:
        raise InputError(f"integers beyond 2**53 in {what} cannot be told apart as floats")
    values = np.require(array, np.float64, ["C", "A", "E"])
    if kind == "i":
        values[values == R_MISSING_INTEGER] = np.nan
    # rpy2 shows R's logical vectors to numpy as integers.
    if kind == "b" or getattr(getattr(data, "typeof", None), "name", None) == "LGLSXP":
        return values, bool
    return values, _SHORT_FLOATS.get(array.dtype.name, float)


def _from_objects(items: list[Any], data: Any, what: str) -> tuple[Floats, type]:
    present = [i for i in items if not (is_missing_marker(i) or (isinstance(i, float) and i != i))]
    if present and all(isinstance(item, bool | np.bool_) for item in present):
        return np.array([np.nan if is_missing_marker(i) else float(i) for i in items]), bool
    values = np.array([_number(item, i, what) for i, item in enumerate(items)], float)
    declared = str(getattr(data, "dtype", "")).lower().removesuffix("[pyarrow]")
    kinds = (
        {declared} if declared in _SHORT_FLOATS else {str(getattr(i, "dtype", "")) for i in present}
    )
    return values, _SHORT_FLOATS.get(kinds.pop(), float) if len(kinds) == 1 else float


def is_missing_marker(item: Any) -> bool:
    """Whether `item` is None, numpy's masked constant one of pandas's markers or R's integer NA."""
    pandas = sys.modules.get("pandas")
    markers = (None, np.ma.masked, pandas.NA, pandas.NaT) if pandas else (None, np.ma.masked)
    return any(item is marker for marker in markers) or (
        isinstance(item, int) and int(item) == R_MISSING_INTEGER
    )


def _magnitude(integers: Any) -> int:
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))


def refuse_dataset(data: Any, what: str) -> None:
    if names := getattr(data, "data_vars", None):
        raise InputError(
            f"{what} cannot be an xarray Dataset: pick a variable, such as {next(iter(names))!r}"
        )


def _as_array(data: Any, what: str) -> Any:
    refuse_dataset(data, what)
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
            "column, use estimate_many for several series, or use pmlei.Sample.from_columns for "
            "columns that are seasons or runs of one process"
        )
    return array


def _number(item: Any, position: int, what: str) -> float:
    if is_missing_marker(item):
        return np.nan
    if isinstance(item, Real | Decimal) and not isinstance(item, bool | np.timedelta64):
        return float(item)
    kind = "complex" if isinstance(item, complex) else "non-numeric"
    raise InputError(f"{what} must be real numbers, but position {position} is {kind}: {item!r}")


def read_only(values: Floats) -> Floats:
    """A view that protects the caller's array, and gives each kernel one type to compile for."""
    view = values.view()
    view.flags.writeable = False
    return view
