"""An xarray DataArray in, a Dataset out; lazily if Dask holds the data."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pmlei._batch.many.arrays import series_of_array
from pmlei._batch.many.fitter import Fitter, Row, count_warnings, notes_on_table
from pmlei._batch.table_notes import as_attributes
from pmlei.base import ArgumentError, InputError, Progress, warn_of
from pmlei.base._labels import index_along
from pmlei.base._time.stamps import holds_dates

# A grid that is still on disk is read this many values at a time.
_SLAB = 2**25


def time_dimension(grid: Any, dim: Any) -> Any:
    if dim is None:
        indexes = {each: index_along(grid, each) for each in grid.dims}
        dated = [each for each, at in indexes.items() if at is not None and holds_dates(at)]
        found = ["time"] if "time" in grid.dims else dated or grid.dims
        dim = found[0] if len(found) == 1 else None
    if dim not in grid.dims:
        raise ArgumentError.of(
            "dim", f"must name the time dimension, one of {grid.dims}, got {dim!r}"
        )
    return dim


def fit_grid(fitter: Fitter, grid: Any, dim: Any, own: dict[str, Any], report: Progress) -> Any:
    """`own` holds a DataArray for each option that differs between the cells."""
    import xarray as xr

    if clashes := [name for name in fitter.columns if name in grid.coords or name in grid.dims]:
        raise InputError(f"rename the coordinate {clashes[0]!r}: the result uses that name")
    if grid.chunks is not None:
        own = {
            name: each.chunk({dim: -1} if dim in each.dims else {}) for name, each in own.items()
        }
        return _apply(fitter, _whole_series(grid, dim), dim, own, None)
    rows: list[Row] = []

    def keep(row: Row) -> None:
        rows.append(row)
        report(len(rows), grid.size // grid.sizes[dim])

    def fit_slab(where: dict[Any, slice]) -> Any:
        parts = {
            name: each.isel(where, missing_dims="ignore").compute() for name, each in own.items()
        }
        return _apply(fitter, grid.isel(where), dim, parts, keep)

    across = next((each for each in grid.dims if each != dim), None)
    if across is None or grid.size <= _SLAB:
        results = fit_slab({})
    else:
        step = max(1, _SLAB * grid.sizes[across] // grid.size)
        slabs = [fit_slab({across: slice(i, i + step)}) for i in range(0, grid.sizes[across], step)]
        results = xr.concat(slabs, across, coords="minimal", compat="override")
    warn_of(count_warnings(rows))
    names = results["reason"].to_series().index if across is not None else [grid.name]
    return results.assign_attrs(as_attributes(notes_on_table(rows, names)))


def _apply(
    fitter: Fitter, grid: Any, dim: Any, own: dict[str, Any], keep: Callable[[Row], None] | None
) -> Any:
    import xarray as xr

    timed = {name: dim in each.dims for name, each in own.items()}
    results = xr.apply_ufunc(
        _fit_chunk,
        grid,
        *own.values(),
        input_core_dims=[[dim], *([dim] * is_timed for is_timed in timed.values())],
        output_core_dims=[[] for _ in fitter.columns],
        kwargs={"fitter": fitter, "timed": timed, "keep": keep},
        dask="parallelized",
        output_dtypes=list(fitter.columns.values()),
        keep_attrs=True,
    )
    # The coordinates keep their attributes, but the data's units do not apply to the results.
    for result in results:
        result.attrs = {}
    return xr.Dataset(dict(zip(fitter.columns, results, strict=True)))


def _whole_series(grid: Any, dim: Any) -> Any:
    """Chunks that hold whole series, and are no larger than before if one series allows that."""
    axis, data = grid.get_axis_num(dim), grid.data
    if data.numblocks[axis] == 1:
        return grid
    chunks = {other: -1 if other == axis else "auto" for other in range(grid.ndim)}
    limit = math.prod(data.chunksize) * data.dtype.itemsize
    return grid.copy(data=data.rechunk(chunks, block_size_limit=limit))


def _fit_chunk(
    values: Any,
    *options: Any,
    fitter: Fitter,
    timed: dict[str, bool],
    keep: Callable[[Row], None] | None,
) -> tuple[Any, ...]:
    """Without `keep` this runs on a Dask worker, where nobody sees progress or warnings."""
    shape, cells = values.shape[:-1], []
    own = {
        name: np.broadcast_to(option, values.shape if timed[name] else shape)
        for name, option in zip(timed, options, strict=True)
    }
    series = series_of_array(values.reshape(-1, values.shape[-1]))
    for cell, each in zip(np.ndindex(shape), series, strict=True):
        row = fitter.fit(each, {name: option[cell] for name, option in own.items()})
        cells.append(row.cells())
        if keep is not None:
            keep(row)
    return tuple(
        np.array([row[column] for row in cells], dtype).reshape(shape)
        for column, dtype in enumerate(fitter.columns.values())
    )
