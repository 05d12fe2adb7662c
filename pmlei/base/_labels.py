"""The index and name that pandas and xarray attach to values."""

import re
import sys
from typing import Any

from pmlei.base._errors import InputError, SuspectDataWarning
from pmlei.base._notes import Note
from pmlei.base._origin import GROUP_LEVEL
from pmlei.base._time.stamps import holds_dates

_DATE_AS_TEXT = re.compile(r"\d{1,4}([-/. ])\w{1,9}\1\d|\d{4}-[01]\d$")


def labels_of(x: Any) -> tuple[Any, str | None]:
    """The index and name of a pandas Series or an xarray DataArray."""
    pandas, xarray = sys.modules.get("pandas"), sys.modules.get("xarray")
    if pandas is not None and isinstance(x, pandas.Series):
        index = x.index
    elif xarray is not None and isinstance(x, xarray.DataArray):
        index = x.indexes.get(x.dims[0])
    else:
        name = getattr(x, "name", None)
        return None, name if isinstance(name, str) and name else None
    return index, None if x.name is None else str(x.name)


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
    if isinstance(index[0], str) and _DATE_AS_TEXT.match(index[0]):
        held, remedy = "dates as text", "Convert it with pandas.to_datetime"
    elif index.dtype.kind == "m":
        held, remedy = "durations", "Add a starting date to it"
    elif any(map(holds_dates, getattr(index, "levels", ()))):
        held, remedy = "several levels", "Keep the dates alone, and pass the rest as groups="
    else:
        return ()
    text = f"The index holds {held}, so neither the order nor the gaps were checked. {remedy}."
    return (Note(text, SuspectDataWarning),)
