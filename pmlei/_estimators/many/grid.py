"""An xarray DataArray in, a Dataset out; lazily if Dask holds the data."""

import math
from typing import Any

import numpy as np

from pmlei._errors import InputError, warn_of
from pmlei._estimators.many.arrays import fit_all, series_of_array
from pmlei._estimators.many.fitter import Fitter, count_warnings
from pmlei._progress import Report

_DTYPES = (float, float, float, float, np.int64, float, object, object)


def time_dimension(grid: Any, dim: Any) -> Any:
    if dim is None and (grid.ndim == 1 or "time" in grid.dims):
        return "time" if "time" in grid.dims else grid.dims[0]
    if dim not in grid.dims:
        raise InputError(f"dim must name the time dimension, one of {grid.dims}, got {dim!r}")
    return dim


def fit_grid(fitter: Fitter, grid: Any, dim: Any, report: Report) -> Any:
    import xarray as xr

    if clashes := [name for name in fitter.columns if name in grid.coords or name in grid.dims]:
        raise InputError(f"rename the coordinate {clashes[0]!r}: the result uses that name")
    lazy = grid.chunks is not None
    results = xr.apply_ufunc(
        _fit_chunk,
        _whole_series(grid, dim) if lazy else grid,
        input_core_dims=[[dim]],
        output_core_dims=[[] for _ in _DTYPES],
        kwargs={"fitter": fitter, "report": None if lazy else report},
        dask="parallelized",
        output_dtypes=_DTYPES,
        keep_attrs=True,
    )
    # The coordinates keep their attributes, but the data's units do not apply to θ.
    variables = (result.drop_attrs(deep=False) for result in results)
    return xr.Dataset(
        dict(zip(fitter.columns, variables, strict=True)), attrs={"level": fitter.level}
    )


def _whole_series(grid: Any, dim: Any) -> Any:
    """Chunks that hold whole series, and are no larger than before if one series allows that."""
    axis, data = grid.get_axis_num(dim), grid.data
    if data.numblocks[axis] == 1:
        return grid
    chunks = {other: -1 if other == axis else "auto" for other in range(grid.ndim)}
    limit = math.prod(data.chunksize) * data.dtype.itemsize
    return grid.copy(data=data.rechunk(chunks, block_size_limit=limit))


def _fit_chunk(values: Any, *, fitter: Fitter, report: Report | None) -> tuple[Any, ...]:
    """Without `report` this runs on a Dask worker, where nobody sees progress or warnings."""
    shape = values.shape[:-1]
    flat = values.reshape(-1, values.shape[-1])
    rows = fit_all(fitter, series_of_array(flat), len(flat), report or (lambda done, total: None))
    if report is not None:
        warn_of(count_warnings(rows))
    cells = [row.cells() for row in rows]
    return tuple(
        np.array([row[column] for row in cells], dtype).reshape(shape)
        for column, dtype in enumerate(_DTYPES)
    )
