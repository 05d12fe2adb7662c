"""Estimate θ for every series of a table or a grid."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._batch.many.per_series import stand_in
from pmlei._batch.many.table import fit_table
from pmlei._estimators.method import Method
from pmlei._estimators.registry import method_named
from pmlei.base import (
    InputError,
    Missing,
    Note,
    Progress,
    Sample,
    Tail,
    check_probability,
)
from pmlei.base._containers import is_instance
from pmlei.base._durations import Length
from pmlei.base._preparation import GAP

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def estimate_many(
    table: Any,
    *,
    axis: int | None = None,
    dim: str | None = None,
    method: str = "estimate",
    block_size: Length | None = None,
    threshold: Any = None,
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
        The series, which share their dates and groups. The frame may be of pandas, polars or
        Arrow, with its dates as the index or in one column.
    axis : {0, 1}, optional
        The axis of an array or a DataFrame along which time runs; 0 if left out.
    dim : str, optional
        The dimension of a DataArray along which time runs; if left out, "time" or else the one
        that has dates.
    method : str
        The name of any estimator, such as "pml" or "kgaps".
    threshold : float, array_like or dict, optional
        One for all, or one for each series: by name, by position or as a map of the grid. It may
        also vary in time, for all series alike or in the shape of the table.
    block_size, quantile, **options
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
    chosen = method_named(method)
    tuning = {"block_size": block_size, "quantile": quantile}
    options |= {name: value for name, value in tuning.items() if value is not None}
    per_series = {} if threshold is None else {"threshold": threshold}
    single = {name: stand_in(value) for name, value in per_series.items()}
    options = {
        name: value for name, value in chosen.check(options | single).items() if name not in single
    }
    chosen.check_interval(interval)
    level = check_probability("level", level)
    columns: dict[str, Any] = dict.fromkeys(("theta", "se", "low", "high"), float)
    results = fit_table(
        table,
        partial(_cells, chosen, options, level, interval),
        columns | {"n": np.int64, chosen.tuning.name: float},
        axis=axis,
        dim=dim,
        progress=progress,
        per_series=per_series,
        tail=tail,
        groups=groups,
        missing=missing,
        months=months,
        transform=transform,
    )
    results.attrs["level"] = level
    return results


def plot_many(results: Any, ax: "Axes | None" = None) -> "Axes":
    """Draw the DataFrame from `estimate_many`: a line for each series, sorted by its estimate.

    It draws the tables of `compare_methods` and `return_levels_many` too.
    Past 60 series the names are left out. A Dataset has its own plots: `results.theta.plot()`.

    Examples
    --------
    >>> import pmlei
    >>> series = [pmlei.models.ARMAX(alpha).simulate(5000, rng=1) for alpha in (0.2, 0.7)]
    >>> ax = pmlei.plot_many(pmlei.estimate_many(series, axis=1))
    """
    from pmlei._plots.many import draw_many

    if not is_instance(results, "pandas", "DataFrame") or {"theta", "low", "high"} - {*results}:
        raise InputError(
            "plot_many needs the DataFrame that estimate_many or compare_methods returns"
        )
    if "return_level" in results:
        from pmlei._plots.levels import draw_many_levels

        return draw_many_levels(ax, results)
    return draw_many(ax, results)


def _cells(
    method: Method,
    options: dict[str, Any],
    level: float,
    interval: str | None,
    series: Sample,
    **own: Any,
) -> tuple[tuple[float, ...], tuple[Note, ...]]:
    fit = method.function(series, **options, **own)
    low, high = fit.confidence_interval(level, method=interval)
    tuning = fit._reproducing(method.tuning.name)
    tuning = tuning if isinstance(tuning, int | float) else math.nan
    return (fit.theta, fit.se, low, high, fit.n, tuning), fit.notes
