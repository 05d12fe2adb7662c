"""Check the data once, for every estimator."""

from collections.abc import Sequence
from typing import Any, Literal, get_args

import numpy as np

from pmlei._arrays import Bools, Floats
from pmlei._errors import InputError, Note, SuspectDataWarning
from pmlei._kernels.scan import count_non_finite, is_constant
from pmlei._series.arguments import check_choice
from pmlei._series.groups import bounds_of, number_groups
from pmlei._series.labels import labels_of, refuse_other_index, unread_time_notes
from pmlei._series.layout import Layout, Place, position
from pmlei._series.numbers import as_floats
from pmlei._series.series import Series, read_only
from pmlei._series.stationarity import with_stationarity_notes
from pmlei._series.time.closures import is_weekend
from pmlei._series.time.stamps import holds_dates
from pmlei._series.time.timeline import lay_out

Tail = Literal["upper", "lower"]
Missing = Literal["gap", "drop", "raise"]

TAILS, MISSING = get_args(Tail), get_args(Missing)
_EMPTY_WEEKENDS = Note(
    'Every weekend value is missing, and counts as a gap. For business days, missing="drop" makes '
    "Friday and Monday neighbours.",
    SuspectDataWarning,
)


def check_series(
    x: Any, *, tail: Tail = "upper", groups: Any = None, missing: Missing = "gap"
) -> Series:
    """The checked form of `x`, which is never changed. A `Series` passes through as it is."""
    if isinstance(x, Series):
        return x
    check_choice("tail", tail, TAILS)
    check_choice("missing", missing, MISSING)
    values = as_floats(x)
    index, name = (None, None) if isinstance(x, np.ndarray) else labels_of(x)
    layout = find_layout(values.size, index, groups, missing)
    return check_laid_out(values, layout, tail=tail, missing=missing, index=index, name=name)


def check_laid_out(
    values: Floats,
    layout: Layout,
    *,
    tail: str,
    missing: str,
    index: Any = None,
    name: str | None = None,
) -> Series:
    """`check_series` once the layout is known. Only dated series are checked for stationarity."""
    series = arrange(values, layout, tail=tail, missing=missing, index=index, name=name)
    return series if layout.stamps is None else with_stationarity_notes(series, layout.stamps)


def find_layout(
    size: int,
    index: Any,
    groups: Any,
    missing: str,
    months: Sequence[int] = (),
    place: Place = position,
) -> Layout:
    """What series with these dates and groups have in common, so that a table finds it once."""
    if size == 0:
        raise InputError("the data are empty")
    if groups is not None:
        refuse_other_index("groups", groups, index)
    if index is not None and holds_dates(index):
        return lay_out(index, groups, missing, months, place)
    if groups is None:
        return Layout(notes=unread_time_notes(index))
    numbers, notes = number_groups(groups, size)
    return Layout(groups=numbers, notes=(*notes, *unread_time_notes(index)))


def arrange(
    values: Floats,
    layout: Layout,
    *,
    tail: str,
    missing: str,
    index: Any = None,
    name: str | None = None,
    place: Place = position,
) -> Series:
    """The checked series of the caller's `values`, each in the place that `layout` gives it."""
    size, rows, groups, notes = values.size, layout.rows, layout.groups, layout.notes
    if rows is not None:
        values = np.where(rows >= 0, values[rows], np.nan)
    values = read_only(values)
    absent = count_non_finite(values)
    n = values.size - absent
    if absent:
        notes += _missing_notes(values, layout, missing, place)
    refuse_constant(values)
    if absent and missing == "drop":
        kept = np.flatnonzero(~np.isnan(values))
        values, rows = values[kept], kept if rows is None else rows[kept]
        groups = None if groups is None else groups[kept]
    return Series(
        values=read_only(values if tail == "upper" else -values),
        n=n,
        bounds=bounds_of(groups, values.size),
        sign=1 if tail == "upper" else -1,
        rows=rows,
        input_size=size,
        index=index,
        name=name,
        notes=notes,
    )


def refuse_constant(values: Floats) -> None:
    if is_constant(values):
        raise InputError(
            f"the data are constant (every value is {np.nanmax(values):g}), so have no extremes"
        )


def _missing_notes(values: Floats, layout: Layout, missing: str, place: Place) -> tuple[Note, ...]:
    def first(found: Any) -> str:
        return place(int(found.argmax() if layout.rows is None else layout.rows[found.argmax()]))

    if (infinite := np.isinf(values)).any():
        raise InputError(f"the data hold an infinite value at {first(infinite)}")
    is_missing = np.isnan(values)
    all_missing = is_missing.all()
    if layout.rows is not None:
        is_missing &= layout.rows >= 0
    count = np.count_nonzero(is_missing)
    if all_missing:
        raise InputError(f"all {count} values are missing")
    if count == 0:
        return ()
    if missing == "raise":
        raise InputError(
            f"values are missing ({count}, the first at {first(is_missing)}): "
            'missing="gap" keeps their place in time and missing="drop" closes the series up'
        )
    if missing == "drop":
        return (Note(f"Missing values were dropped and the series closed up: {count:,}."),)
    kept = Note(f"Missing values keep their place in time: {count:,}.")
    return (kept, _EMPTY_WEEKENDS) if _has_empty_weekends(is_missing, layout) else (kept,)


def _has_empty_weekends(is_missing: Bools, layout: Layout) -> bool:
    if layout.stamps is None or is_missing.mean() < 0.2:
        return False
    rows = np.arange(is_missing.size) if layout.rows is None else layout.rows
    on_weekend = (rows >= 0) & is_weekend(layout.stamps.wall[rows] // layout.stamps.day)
    return bool(on_weekend.sum() >= 8 and is_missing[on_weekend].all())
