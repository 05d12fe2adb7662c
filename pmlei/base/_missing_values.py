"""What the missing values of a series mean, and what to say of them."""

import numpy as np

from pmlei._kernels.arrays import Bools, Floats
from pmlei.base._errors import InputError, SuspectDataWarning
from pmlei.base._layout import Layout, Place
from pmlei.base._notes import Note
from pmlei.base._spelling import spell
from pmlei.base._time.closures import LONGEST_HOLIDAY, few_enough_for_holidays, is_weekend


def missing_notes(values: Floats, layout: Layout, missing: str, place: Place) -> list[Note]:
    """For `values` in the places that `layout` gives them."""

    def first(found: Bools) -> str:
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
        return []
    if missing == "raise":
        raise InputError(
            f"values are missing ({count}, the first at {first(is_missing)}): "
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
