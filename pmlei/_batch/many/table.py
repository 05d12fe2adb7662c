"""The loop over the series of any table or grid, for any kind of fit."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from pmlei._batch.many.arrays import series_of_array, series_of_frame
from pmlei._batch.many.data_arrays import fit_grid, time_dimension
from pmlei._batch.many.fitter import Fit, Fitter, count_warnings, notes_on_table
from pmlei._batch.many.per_series import for_grid, for_table
from pmlei._batch.table_notes import as_attributes
from pmlei.base import ArgumentError, Progress, reporting, warn_of
from pmlei.base._containers import as_table, is_instance
from pmlei.base._labels import index_along, refuse_other_index
from pmlei.base._numbers import refuse_dataset
from pmlei.base._origin import GROUP_LEVEL, Origin
from pmlei.base._preparation import Preparation


def fit_table(
    table: Any,
    fit: Fit,
    columns: Mapping[str, Any],
    *,
    axis: int | None = None,
    dim: Any = None,
    progress: Progress | bool | None = None,
    per_series: Mapping[str, Any] | None = None,
    groups: Any = None,
    **reading: Any,
) -> Any:
    """A DataFrame or Dataset of `columns` (by name and dtype), then `reason` and `notes`.

    `fit(sample, **own)` returns the cells and the notes of one series. Its `own` options are those
    of `per_series`, each cut down to that series where it differs between them. `reading` holds
    the other arguments of `Sample`.
    """
    origin, per_series = Origin.of(table), per_series or {}
    for name, value in per_series.items():
        refuse_dataset(value, name)
    if is_grid := is_instance(table, "xarray", "DataArray"):
        if axis is not None:
            raise ArgumentError("a DataArray takes dim=, not axis=", argument="axis")
        dim = time_dimension(table, dim)
        if groups is None and origin is not None and GROUP_LEVEL in table.coords:
            groups = table[GROUP_LEVEL].to_numpy()
        size, index = table.sizes[dim], index_along(table, dim)
        split = {name: for_grid(name, value, table, dim) for name, value in per_series.items()}
    else:
        if dim is not None:
            raise ArgumentError.of(
                "dim", f"is for a DataArray; a {type(table).__name__} takes axis="
            )
        if axis not in (None, 0, 1, -1, -2):
            raise ArgumentError.of("axis", f"must be 0 or 1, got {axis!r}")
        table = as_table(table)
        if axis in (1, -1):
            table = table.T
            per_series = {name: _transposed(value) for name, value in per_series.items()}
        size, index = len(table), getattr(table, "index", None)
        split = {name: for_table(name, value, table) for name, value in per_series.items()}
    own = {name: value for name, value in split.items() if value is not None}
    shared = {name: value for name, value in per_series.items() if name not in own}
    preparation = Preparation(size, index, origin, groups=groups, **reading)
    for name, value in shared.items():
        if np.ndim(value) == 1:
            refuse_other_index(name, value, preparation.index)
    fitter = Fitter(preparation, partial(fit, **shared), columns)
    with reporting("Estimating", progress) as report:
        if is_grid:
            return fit_grid(fitter, table, dim, own, report)
        return _fit_columns(fitter, table, own, report)


def _transposed(value: Any) -> Any:
    return value.T if getattr(value, "ndim", 0) == 2 else value


def _fit_columns(fitter: Fitter, table: Any, own: dict[str, Any], report: Progress) -> Any:
    import pandas as pd

    labelled, rows = isinstance(table, pd.DataFrame), []
    for i, values in enumerate(series_of_frame(table) if labelled else series_of_array(table.T)):
        rows.append(fitter.fit(values, {name: option[i] for name, option in own.items()}))
        report(i + 1, table.shape[1])
    warn_of(count_warnings(rows))
    names = table.columns if labelled else None
    frame = pd.DataFrame([row.cells() for row in rows], index=names, columns=list(fitter.columns))
    frame.attrs = as_attributes(notes_on_table(rows, frame.index))
    return frame
