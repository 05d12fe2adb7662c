"""What the missing values of a series mean, and what to say of them."""

import numpy as np

from pmlei._kernels.arrays import Bools, Floats, Ints
from pmlei.base._durations import describe
from pmlei.base._errors import InputError, SuspectDataWarning
from pmlei.base._layout import Layout, Place
from pmlei.base._notes import Note
from pmlei.base._spelling import spell
from pmlei.base._time.closures import LONGEST_HOLIDAY, few_enough_for_holidays, is_weekend
from pmlei.base._time.step_change import find_step_change

_MOST_OBSERVED = 2 / 3
_LONGEST_MEAN_RUN = 15
# Runs this short on average come from a tenth of the values missing at random.
_THINNING_RUN = 10


def missing_notes(values: Floats, layout: Layout, missing: str, place: Place) -> list[Note]:
    """For `values` in the places that `layout` gives them."""

    is_missing = np.isnan(values)
    all_missing = is_missing.all()
    if layout.rows is not None:
        is_missing &= layout.rows >= 0
    count = np.count_nonzero(is_missing)
    if all_missing:
        raise InputError(f"all {count} values are missing")
    if missing == "below":
        return [Note(f"Absent values count as below any threshold: {np.isnan(values).sum():,}.")]
    if count == 0:
        return []
    if missing == "raise":
        raise InputError(
            f"values are missing ({count}, the first at {_first(is_missing, layout, place)}): "
            f"{spell('missing', 'gap')} keeps their place in time and {spell('missing', 'drop')} "
            "closes the series up",
            argument="missing",
        )
    if missing == "drop":
        return [Note(f"Missing values were dropped and the series closed up: {count:,}.")]
    notes = [Note(f"Missing values keep their place in time: {count:,}.")]
    if _has_empty_weekends(is_missing, layout):
        text = (
            "Every weekend value is missing, and counts as a gap. For business days, "
            f"{spell('missing', 'drop')} makes Friday and Monday neighbours."
        )
        notes.append(Note(text, SuspectDataWarning))
    return notes


def nothing_below_note() -> Note:
    text = (
        f"{spell('missing', 'below')} had no effect: no value is missing, and without dates "
        "nothing shows where rows were left out. Give the dates, or NaN in each empty place."
    )
    return Note(text, SuspectDataWarning)


def infinity_notes(values: Floats, layout: Layout, place: Place) -> list[Note]:
    infinite = np.isinf(values)
    text = (
        f"Infinite values rank beyond all others, and tie with each other: {infinite.sum():,}, the "
        f"first at {_first(infinite, layout, place)}. If they are missing data, make them NaN."
    )
    return [Note(text, SuspectDataWarning)]


def step_change_notes(observed: Ints, layout: Layout, place: Place) -> list[Note]:
    """A warning if the places with a value come at one step and then at another."""
    rows, stamps = layout.rows_at(observed), layout.stamps
    intervals = (
        np.diff(observed) if stamps is None else stamps.seconds(np.diff(stamps.instants[rows]))
    )
    if (change := find_step_change(intervals)) is None:
        return []
    before, after = (
        f"{step:g} row{'s' * (step > 1)}" if stamps is None else describe(step)
        for step in change[:2]
    )
    row = int(rows[change.first])
    text = (
        f"The time step changes from {before} to {after} at "
        f"{place(row) if stamps is None else stamps.text(row)}. θ depends on the step, so the "
        "estimate is true of neither part. Study the parts apart, or resample to the longer step."
    )
    return [Note(text, SuspectDataWarning)]


def sparse_notes(values: Floats, observed: Ints, layout: Layout) -> list[Note]:
    """A warning if the gaps are so many that they thin the clusters, or may hide small values."""
    size, gaps = values.size, np.count_nonzero(np.diff(observed) > 1)
    if gaps < max(10, observed.size / _LONGEST_MEAN_RUN):
        return []
    if observed.size > _MOST_OBSERVED * size:
        # Empty weekends have a warning of their own.
        if gaps < observed.size / _THINNING_RUN or _has_empty_weekends(np.isnan(values), layout):
            return []
        text = (
            f"{1 - observed.size / size:.0%} of the time steps have no value, in {gaps:,} short "
            "gaps. Clusters lose members to them, which can raise θ and the yearly rate of "
            "clusters by as much. kgaps and dgaps err less, and the other way."
        )
        return [Note(text, SuspectDataWarning)]
    text = (
        f"{1 - observed.size / size:.0%} of the time steps have no value, in {gaps:,} gaps, which "
        "were taken as unobserved. If only the large values were recorded, as with wet days, that "
        f"biases θ: give {spell('missing', 'below')}."
    )
    return [Note(text, SuspectDataWarning)]


def _first(found: Bools, layout: Layout, place: Place) -> str:
    return place(int(layout.rows_at(np.flatnonzero(found))[0]))


def are_holidays(prices: Floats, layout: Layout) -> bool:
    """Whether the missing prices would pass for holidays if their rows were absent."""
    if not layout.business_days or (layout.rows is not None and (layout.rows < 0).any()):
        return False
    observed = np.flatnonzero(~np.isnan(prices))
    runs = np.diff(observed) - 1
    short = 0 < runs.max(initial=0) <= LONGEST_HOLIDAY
    return bool(short and few_enough_for_holidays(runs.sum(), observed.size))


def _has_empty_weekends(is_missing: Bools, layout: Layout) -> bool:
    if layout.stamps is None or is_missing.mean() < 0.2:
        return False
    rows = np.arange(is_missing.size) if layout.rows is None else layout.rows
    on_weekend = (rows >= 0) & is_weekend(layout.stamps.wall[rows] // layout.stamps.day)
    return bool(on_weekend.sum() >= 8 and is_missing[on_weekend].all())
