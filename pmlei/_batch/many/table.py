"""Estimate θ for every series of a table or a grid."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._batch.many.arrays import fit_all, series_of_array, series_of_frame
from pmlei._batch.many.data_arrays import fit_grid, time_dimension
from pmlei._batch.many.fitter import Fitter, count_warnings, notes_on_table
from pmlei._batch.table_notes import as_attributes
from pmlei._estimators.registry import method_named
from pmlei.base import (
    ArgumentError,
    InputError,
    Missing,
    Progress,
    Tail,
    check_probability,
    reporting,
    warn_of,
)
from pmlei.base._origin import GROUP_LEVEL, Origin
from pmlei.base._preparation import GAP, Preparation

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def estimate_many(
    table: Any,
    *,
    axis: int | None = None,
    dim: str | None = None,
    method: str = "estimate",
    block_size: int | None = None,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    level: float = 0.95,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = GAP,
    months: Any = None,
    transform: str | None = None,
    interval: str | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Any:
    """Estimate the extremal index of each series in a table or a grid.

    Parameters
    ----------
    table : DataFrame, 2-D array or xarray.DataArray
        The series, which share their dates and groups.
    axis : {0, 1}, optional
        The axis of an array or a DataFrame along which time runs; 0 if left out.
    dim : str, optional
        The dimension of a DataArray along which time runs; "time" if left out.
    method : str
        The name of any estimator, such as "pml" or "kgaps".
    block_size, threshold, quantile, **options
        For that estimator. A bad one is an error before any series is fitted.
    level : float
        The confidence level of the intervals.
    interval : str, optional
        Their kind, as the `method` of `confidence_interval`.
    tail, groups, missing, months, transform
        As for `Sample`.
    progress : bool or callable, optional
        True shows a bar on a terminal, and `progress(done, total)` is called after each series.
        Under Dask, use Dask's own progress bar.

    Returns
    -------
    DataFrame or xarray.Dataset
        For each series: `theta`, `se`, `low`, `high`, `n`, `block_size` or `threshold`, `reason`
        and `notes`. A series that cannot be fitted gets NaN and its `reason`. A DataArray gives
        a Dataset with its other coordinates, which is lazy if the DataArray is. Unless it is lazy,
        `attrs` sums up the "warnings" and "notes" as lines of text.

    Warns
    -----
    PmleiWarning
        Each kind once, with the number of series that it concerns; and if none could be fitted.

    Examples
    --------
    >>> import pmlei
    >>> series = [pmlei.models.ARMAX(0.5).simulate(50_000, rng=1), [7.0] * 50_000]
    >>> results = pmlei.estimate_many(series, axis=1)
    >>> results["theta"].round(1).tolist(), results["reason"][1][:21]
    ([0.5, nan], 'the data are constant')
    """
    chosen, origin = method_named(method), Origin.of(table)
    options = chosen.check(
        options | _given(block_size=block_size, threshold=threshold, quantile=quantile)
    )
    chosen.check_interval(interval)
    level = check_probability("level", level)

    def fitter_for(size: int, index: Any) -> Fitter:
        preparation = Preparation(size, index, origin, tail, groups, missing, months, transform)
        return Fitter(
            preparation=preparation, method=chosen, options=options, level=level, interval=interval
        )

    with reporting("Estimating", progress) as report:
        if _is_instance(table, "xarray", "DataArray"):
            if axis is not None:
                raise ArgumentError("a DataArray takes dim=, not axis=", argument="axis")
            dim = time_dimension(table, dim)
            if groups is None and origin is not None and GROUP_LEVEL in table.coords:
                groups = table[GROUP_LEVEL].to_numpy()
            return fit_grid(
                fitter_for(table.sizes[dim], table.indexes.get(dim)), table, dim, report
            )
        if dim is not None:
            raise ArgumentError(
                f"dim= is for a DataArray; a {type(table).__name__} takes axis=", argument="dim"
            )
        return _fit_table(_time_down_the_rows(table, axis), fitter_for, report)


def plot_many(results: Any, ax: "Axes | None" = None) -> "Axes":
    """Draw the DataFrame from `estimate_many`: a line for each series, sorted by its estimate.

    Past 60 series the names are left out. A Dataset has its own plots: `results.theta.plot()`.

    Examples
    --------
    >>> import pmlei
    >>> series = [pmlei.models.ARMAX(alpha).simulate(5000, rng=1) for alpha in (0.2, 0.7)]
    >>> ax = pmlei.plot_many(pmlei.estimate_many(series, axis=1))
    """
    from pmlei._plots.many import draw_many

    if not _is_instance(results, "pandas", "DataFrame") or {"theta", "low", "high"} - {*results}:
        raise InputError("plot_many needs the DataFrame that estimate_many returns")
    return draw_many(ax, results)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _is_instance(value: Any, module: str, name: str) -> bool:
    """Whether `value` is of that class, without importing a library that the caller has not."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _time_down_the_rows(table: Any, axis: int | None) -> Any:
    if axis not in (None, 0, 1, -1, -2):
        raise ArgumentError.of("axis", f"must be 0 or 1, got {axis!r}")
    if not _is_instance(table, "pandas", "DataFrame"):
        try:
            table = table if np.ma.isMaskedArray(table) else np.asarray(table)
        except ValueError as error:
            raise InputError("the series differ in length: pad them with NaN") from error
        if table.ndim != 2:
            raise InputError(
                f"table must be a DataFrame, a 2-D array or a DataArray, got shape {table.shape}"
            )
    return table.T if axis in (1, -1) else table


def _fit_table(table: Any, fitter_for: Callable[[int, Any], Fitter], report: Progress) -> Any:
    import pandas as pd

    labelled = isinstance(table, pd.DataFrame)
    size, count = table.shape
    fitter = fitter_for(size, table.index if labelled else None)
    series = series_of_frame(table) if labelled else series_of_array(table.T)
    rows = fit_all(fitter, series, count, report)
    warn_of(count_warnings(rows))
    names = table.columns if labelled else None
    frame = pd.DataFrame([row.cells() for row in rows], index=names, columns=fitter.columns)
    frame.attrs = as_attributes(notes_on_table(rows, frame.index))
    return frame
