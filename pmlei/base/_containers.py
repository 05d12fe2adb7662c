"""Data in other shapes than one series of values: tables, matrices of seasons, and events."""

import datetime
import sys
from typing import Any

import numpy as np

from pmlei._kernels.arrays import Bools
from pmlei.base._arguments import check_whole
from pmlei.base._errors import ArgumentError, InputError
from pmlei.base._labels import is_date_as_text, plain_index
from pmlei.base._numbers import as_floats, as_values, refuse_dataset
from pmlei.base._time.stamps import holds_dates

_FEWEST_COUNTED = 10


def is_instance(value: Any, module: str, name: str) -> bool:
    """Whether `value` is of that class, without importing a library that the caller has not."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def as_table(table: Any) -> Any:
    """A 2-D array, or for the frame of any library a pandas one with its dates as the index."""
    refuse_dataset(table, "the table")
    if is_instance(table, "pyarrow", "RecordBatch"):
        table = table.to_pandas()
    if not (
        isinstance(table, np.ndarray | list | tuple) or is_instance(table, "pandas", "DataFrame")
    ):
        import narwhals

        frame = narwhals.from_native(table, pass_through=True)
        frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
        table = frame.to_pandas() if isinstance(frame, narwhals.DataFrame) else table
    if is_instance(table, "pandas", "DataFrame"):
        return _indexed_by_dates(table)
    try:
        table = table if np.ma.isMaskedArray(table) else np.asarray(table)
    except ValueError as error:
        raise InputError("the series differ in length: pad them with NaN") from error
    if table.ndim != 2:
        raise InputError(f"the table must be a DataFrame or a 2-D array, got shape {table.shape}")
    return table


def _indexed_by_dates(frame: Any) -> Any:
    import pandas as pd

    if holds_dates(index := plain_index(frame.index)) or index.nlevels > 1:
        return frame if index is frame.index else frame.set_axis(index)
    labels = {
        i: plain_index(pd.Index(frame.iloc[:, i].dropna()))
        for i, dtype in enumerate(frame.dtypes)
        if dtype.kind in "MOU"
    }
    dated = [i for i, each in labels.items() if holds_dates(each)]
    # Dates as text are not read, but as the index they get a warning.
    dated = dated or [i for i, each in labels.items() if any(map(is_date_as_text, each[:1]))][:1]
    if len(dated) > 1:
        names = ", ".join(repr(frame.columns[i]) for i in dated)
        raise InputError(f"the columns {names} all hold dates: keep one of them")
    return _indexed(frame, dated[0]) if dated else frame


def _indexed(frame: Any, column: int) -> Any:
    frame = frame.set_index(frame.columns[column])
    return frame.set_axis(plain_index(frame.index))


def stacked_columns(matrix: Any) -> tuple[Any, Any]:
    """The columns end to end, and the number of the column that each value is from."""
    table = as_table(matrix)
    rows, count = table.shape
    if not rows * count:
        raise InputError("the data are empty")
    labelled = is_instance(table, "pandas", "DataFrame")
    columns = [
        as_values(table.iloc[:, i] if labelled else table[:, i], f"column {i + 1}")
        for i in range(count)
    ]
    for number, (values, _) in enumerate(columns, 1):
        if rows >= _FEWEST_COUNTED and (np.diff(values) == 1).all():
            raise InputError(
                f"column {number} counts the rows ({values[0]:g}, {values[1]:g}, …), and is no "
                "season: leave it out"
            )
    x: Any = np.concatenate([values for values, _ in columns])
    stored = {stored for _, stored in columns}
    if stored == {bool}:
        x = np.where(np.isnan(x), None, x == 1)
    elif len(stored) == 1:
        x = x.astype(stored.pop())
    if labelled and holds_dates(table.index):
        x = sys.modules["pandas"].Series(x, table.index[np.tile(np.arange(rows), count)])
    return x, np.repeat(np.arange(count), rows)


def dated_events(x: Any) -> Any:
    """A Series that is true at each date, if `x` holds dates and nothing else."""
    kind = getattr(getattr(x, "dtype", None), "kind", "O")
    if kind not in "MO" or getattr(x, "ndim", 1) != 1 or isinstance(x, str | dict | set):
        return None
    if kind == "O":
        first: Any = next(iter(x), None) if hasattr(x, "__len__") else None
        first = first.as_py() if hasattr(first, "as_py") else first
        is_date = isinstance(first, datetime.date | np.datetime64)
        if not (
            is_date
            or type(first).__module__.startswith("cftime")
            or is_instance(first, "pandas", "Period")
        ):
            return None
    import pandas as pd

    # numpy would drop the time zone.
    x = x.to_pandas() if hasattr(x, "to_pandas") else x
    index = pd.Index(x if isinstance(x, pd.Series | pd.Index | list) else np.asarray(x))
    if not holds_dates(index):
        return None
    events = pd.Series(True, index, name=getattr(x, "name", None) or None)
    events.attrs = getattr(x, "attrs", {})
    return events


def flags_at(steps: Any, n: Any) -> Bools:
    places = as_floats(steps, "steps")
    if not (
        places.size
        and np.isfinite(places).all()
        and (places >= 0).all()
        and (places % 1 == 0).all()
    ):
        raise ArgumentError.of("steps", "must be one or more whole numbers from 0 up")
    if np.unique(places).size < places.size:
        raise ArgumentError.of("steps", "must not repeat")
    last = int(places.max())
    flags = np.zeros(last + 1 if n is None else check_whole("n", n, last + 1), bool)
    flags[places.astype(np.int64)] = True
    return flags
