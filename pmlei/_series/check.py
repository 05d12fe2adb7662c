"""Check the data once, for every estimator."""

import sys
from typing import Any, Literal, get_args

import numpy as np

from pmlei._arrays import Floats
from pmlei._errors import InputError, Note
from pmlei._kernels.scan import count_non_finite, is_constant
from pmlei._series.arguments import check_choice
from pmlei._series.groups import bounds_of, number_groups
from pmlei._series.numbers import as_floats
from pmlei._series.series import Series

Tail = Literal["upper", "lower"]
Missing = Literal["gap", "drop", "raise"]


def check_series(
    x: Any, *, tail: Tail = "upper", groups: Any = None, missing: Missing = "gap"
) -> Series:
    """The checked form of `x`, which is never changed. A `Series` passes through as it is."""
    if isinstance(x, Series):
        return x
    check_choice("tail", tail, get_args(Tail))
    check_choice("missing", missing, get_args(Missing))
    values = _read_only(as_floats(x))
    size = values.size
    absent = _count_missing(values, missing)
    if is_constant(values):
        raise InputError(
            f"the data are constant (every value is {np.nanmax(values):g}), so have no extremes"
        )
    group_numbers, notes = (None, []) if groups is None else number_groups(groups, size)
    rows = None
    if absent and missing == "drop":
        rows = np.flatnonzero(~np.isnan(values))
        values = values[rows]
        group_numbers = None if group_numbers is None else group_numbers[rows]
        notes.append(Note(f"Missing values were dropped and the series closed up: {absent:,}."))
    elif absent:
        notes.append(Note(f"Missing values keep their place in time: {absent:,}."))
    pandas = sys.modules.get("pandas")
    labelled = pandas is not None and isinstance(x, pandas.Series)
    return Series(
        values=_read_only(values if tail == "upper" else -values),
        n=size - absent,
        bounds=bounds_of(group_numbers, values.size),
        sign=1 if tail == "upper" else -1,
        rows=rows,
        input_size=size,
        index=x.index if labelled else None,
        name=str(x.name) if labelled and x.name is not None else None,
        notes=tuple(notes),
    )


def _read_only(values: Floats) -> Floats:
    """A view that protects the caller's array, and gives each kernel one type to compile for."""
    view = values.view()
    view.flags.writeable = False
    return view


def _count_missing(values: Floats, missing: Missing) -> int:
    if values.size == 0:
        raise InputError("the data are empty")
    absent = count_non_finite(values)
    if absent == 0:
        return 0
    if (infinite := np.isinf(values)).any():
        raise InputError(f"the data hold an infinite value at position {infinite.argmax()}")
    if absent == values.size:
        raise InputError(f"all {values.size} values are missing")
    if missing == "raise":
        raise InputError(
            f"values are missing ({absent}, the first at position {np.isnan(values).argmax()}): "
            'missing="gap" keeps their place in time and missing="drop" closes the series up'
        )
    return absent
