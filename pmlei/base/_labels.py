"""The index and name that pandas and xarray attach to values."""

import re
import sys
from typing import Any

import numpy as np

from pmlei.base._errors import InputError, SuspectDataWarning
from pmlei.base._notes import Note
from pmlei.base._origin import GROUP_LEVEL
from pmlei.base._time.stamps import holds_dates

_DATE_AS_TEXT = re.compile(r"\d{1,4}([-/. ])\w{1,9}\1\d|\d{4}-(?:[01]|W[0-5])\d$")


def labels_of(x: Any) -> tuple[Any, str | None]:
    """The index and name of a pandas Series or an xarray DataArray."""
    pandas, xarray = sys.modules.get("pandas"), sys.modules.get("xarray")
    if pandas is not None and isinstance(x, pandas.Series):
        index = plain_index(x.index)
    elif xarray is not None and isinstance(x, xarray.DataArray):
        index = index_along(x, x.dims[0])
    else:
        name = getattr(x, "name", None)
        return None, name if isinstance(name, str) and name else None
    return index, None if x.name is None else str(x.name)


def plain_index(index: Any) -> Any:
    """Dates that pandas has wrapped as categories or as intervals, unwrapped."""
    inner = index
    if inner.dtype.name == "category" and not inner.hasnans:
        inner = inner.categories.take(inner.codes)
    inner = getattr(inner, "left", inner)
    return inner if inner is not index and holds_dates(inner) else index


def index_along(grid: Any, dim: Any) -> Any:
    """That of a DataArray. Observations often have their dates in a coordinate beside it."""
    index = grid.indexes.get(dim)
    if index is not None and holds_dates(index := plain_index(index)):
        return index
    beside = [each.to_index() for each in grid.coords.values() if each.dims == (dim,)]
    dated = list(filter(holds_dates, beside))
    return dated[0] if len(dated) == 1 and getattr(index, "nlevels", 1) == 1 else index


def is_date_as_text(label: Any) -> bool:
    return isinstance(label, str) and _DATE_AS_TEXT.match(label) is not None


def split_groups(index: Any, groups: Any) -> tuple[Any, Any]:
    """The index proper and the groups, which `read` puts in the first of two levels."""
    if index is None or index.nlevels != 2 or index.names[0] != GROUP_LEVEL:
        return index, groups
    return index.get_level_values(1), index.get_level_values(0) if groups is None else groups


def refuse_other_index(name: str, companion: Any, index: Any) -> None:
    """`companion` goes with the data row by row, which its own index must not contradict."""
    own, _ = labels_of(companion)
    if own is None or index is None or own.equals(index):
        return
    # Bare row numbers say nothing against dates or names.
    if own.dtype.kind != "i" or index.dtype.kind == "i" or not own.is_monotonic_increasing:
        raise InputError(
            f"{name} and the data have different indexes: reindex one of them, or pass {name} as "
            "an array to go by position"
        )


def unread_time_notes(index: Any) -> tuple[Note, ...]:
    """A warning if an index that is not one of dates seems to tell the time all the same."""
    if index is None:
        return ()
    if is_date_as_text(index[0]):
        held, remedy = "dates as text", "Convert it with pandas.to_datetime"
    elif index.dtype.kind == "m":
        held, remedy = "durations", "Add a starting date to it"
    elif any(map(holds_dates, getattr(index, "levels", ()))):
        held, remedy = "several levels", "Keep the dates alone, and pass the rest as groups="
    elif index.dtype.kind == "i" and _skips_numbers(index):
        return (Note("The index skips numbers, but is not time: the rows count as consecutive."),)
    else:
        return ()
    text = f"The index holds {held}, so neither the order nor the gaps were checked. {remedy}."
    return (Note(text, SuspectDataWarning),)


def _skips_numbers(index: Any) -> bool:
    """As it does once rows are filtered out."""
    if hasattr(index, "step") or not index.is_monotonic_increasing:
        return False
    steps = np.diff(index)
    return bool(steps.size and 0 < steps.min() < steps.max())
