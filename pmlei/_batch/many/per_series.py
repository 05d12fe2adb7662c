"""Options, such as the threshold, that may differ from one series of a table to the next."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from pmlei.base import ArgumentError, Floats, InputError, Note, SuspectDataWarning, warn_of
from pmlei.base._containers import as_table, is_instance
from pmlei.base._display import listed
from pmlei.base._numbers import as_floats


def stand_in(value: Any) -> Any:
    """What to check without the data: any number, for values that must be held against a table."""
    return value if value is None or isinstance(value, str | Real) else 0.0


def for_table(name: str, value: Any, table: Any) -> Floats | None:
    """A number or a row of them for each column of `table`, or None if all share `value`."""
    size, count = table.shape
    labels = getattr(table, "columns", None)
    if is_instance(value, "xarray", "DataArray"):
        value = value.to_pandas()
    if getattr(value, "columns", None) is not None and labels is not None:
        value = as_table(value)
        rows = _floats(name, _by_label(name, value, labels))
        if len(value) == 1:
            return rows[:, 0]
        # As for one series, bare row numbers say nothing against dates.
        numbered = len(value) == size and np.array_equal(value.index, range(size))
        if not (value.index.equals(table.index) or (numbered and table.index.dtype.kind != "i")):
            raise ArgumentError.of(name, "and the table have different indexes")
        return rows
    is_series = is_instance(value, "pandas", "Series") and labels is not None
    if is_series and value.index.equals(table.index):
        return None
    if isinstance(value, Mapping) or (
        is_series and (len(value) != size or table.columns.isin(value.index).all())
    ):
        return _floats(name, _by_label(name, value, range(count) if labels is None else labels))
    shape = _floats(name, value).shape
    if shape == (size,) == (count,):
        text = (
            f"There are as many series as time steps, and {name} was taken to vary in time. For "
            f"one {name} for each series, give a dict."
        )
        warn_of([Note(text, SuspectDataWarning)])
    if shape in ((), (size,)):
        return None
    if shape not in ((count,), (size, count)):
        raise ArgumentError.of(
            name,
            f"must be one number, or one for each of the {count} series, of the {size} time steps "
            f"or of the values, got shape {shape}",
        )
    return _floats(name, value).T


def for_grid(name: str, value: Any, grid: Any, dim: Any) -> Any:
    """A DataArray that goes with `grid`, or None if all cells share `value`."""
    import xarray as xr

    others = tuple(each for each in grid.dims if each != dim)
    if isinstance(value, Mapping) or is_instance(value, "pandas", "Series"):
        if len(others) != 1 or (len(value) == grid.sizes[dim] and not isinstance(value, Mapping)):
            return None
        value = _by_label(name, value, grid.get_index(others[0]))
    if is_instance(value, "pandas", "DataFrame"):
        if not {value.index.name, value.columns.name} <= set(grid.dims):
            raise ArgumentError.of(name, "is a DataFrame whose axes are not named as the grid's")
        value = xr.DataArray(value)
    if not isinstance(value, xr.DataArray):
        value = _floats(name, value)
        if value.shape in ((), (grid.sizes[dim],)):
            return None
        shapes = {tuple(grid.sizes[each] for each in dims): dims for dims in (others, grid.dims)}
        if value.shape not in shapes:
            known = " or ".join(map(str, shapes))
            raise ArgumentError.of(
                name,
                f"must be a number or have the shape {known}, got {value.shape}",
            )
        value = xr.DataArray(value, dims=shapes[value.shape])
    if set(value.dims) <= {dim}:
        return None
    try:
        if not set(value.dims) <= set(grid.dims):
            raise ValueError(f"it has the dimensions {value.dims}")
        xr.align(grid, value, join="exact", copy=False)
    except ValueError as error:
        raise ArgumentError.of(name, f"does not lie on the data's grid: {error}") from error
    return value.reset_coords(drop=True)


def _by_label(name: str, value: Any, labels: Any) -> list[Any]:
    if absent := [str(label) for label in labels if label not in value]:
        raise ArgumentError.of(name, f"has no value for the series {listed(absent)}")
    return [value[label] for label in labels]


def _floats(name: str, value: Any) -> Floats:
    try:
        array = value if np.ma.isMaskedArray(value) else np.asarray(value)
        return as_floats(array.reshape(-1), name).reshape(array.shape)
    except ValueError as error:
        problem = (
            str(error) if isinstance(error, InputError) else f"{name} has rows of several lengths"
        )
        raise ArgumentError(problem, argument=name) from error
