"""Return levels for every series of a table or a grid."""

import inspect
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._batch.many.per_series import stand_in
from pmlei._batch.many.table import fit_table
from pmlei._levels.fit import fit_levels
from pmlei._levels.settings import PERIODS, Settings, check_tuning
from pmlei.base import ArgumentError, InputError, Missing, Note, Progress, Sample, Tail
from pmlei.base._preparation import GAP

_BY_PERIOD = ("return_level", "se", "low", "high", "ignoring_clusters")
_BY_SERIES = dict.fromkeys(("threshold", "scale", "shape", "theta", "per_year"), float) | {
    "n_clusters": np.int64,
    "n": np.int64,
}


def return_levels_many(
    table: Any,
    periods: float | Sequence[float] | ArrayLike = PERIODS,
    *,
    axis: int | None = None,
    dim: str | None = None,
    threshold: Any = None,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = GAP,
    months: Any = None,
    transform: str | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Any:
    """Estimate the return levels of each series in a table or a grid.

    Parameters
    ----------
    table, axis, dim, progress
        As for `estimate_many`.
    threshold : float, array_like or dict, optional
        One for all, or one for each series: by name, by position or as a map of the grid.
    tail, groups, missing, months, transform
        As for `Sample`.
    periods, **options
        As for `return_levels`. A bad one is an error before any series is fitted.

    Returns
    -------
    DataFrame or xarray.Dataset
        For each series and period: `return_level`, `se`, `low`, `high` and `ignoring_clusters`.
        For each series: `threshold`, `scale`, `shape`, `theta`, `per_year`, `n_clusters`, `n`,
        `reason` and `notes`. A series that cannot be fitted gets NaN and its `reason`. A DataFrame
        has a row for each series and period. A DataArray gives a Dataset with the dimension
        `period`, which is lazy if the DataArray is.

    Examples
    --------
    >>> import numpy as np, pmlei
    >>> series = [np.log(pmlei.models.ARMAX(0.5).simulate(20_000, rng=1)), [7.0] * 20_000]
    >>> results = pmlei.return_levels_many(series, 10, axis=1, per_year=365)
    >>> results["return_level"].round().tolist(), results["reason"][1, 10][:21]
    ([8.0, nan], 'the data are constant')
    """
    for name in options.keys() - inspect.signature(Settings.checked).parameters.keys():
        raise ArgumentError.of(name, "does not apply to return levels")
    settings = Settings.checked(periods, threshold=stand_in(threshold), **options)
    stacked = {name: [f"{name} {i}" for i in range(len(settings.periods))] for name in _BY_PERIOD}
    if "period" in getattr(table, "coords", ()) or "period" in getattr(table, "dims", ()):
        raise InputError("rename the coordinate 'period': the result uses that name")
    wide = fit_table(
        table,
        partial(_cells, settings),
        {column: float for columns in stacked.values() for column in columns} | _BY_SERIES,
        axis=axis,
        dim=dim,
        progress=progress,
        per_series={} if threshold is None else {"threshold": threshold},
        tail=tail,
        groups=groups,
        missing=missing,
        months=months,
        transform=transform,
    )
    if hasattr(wide, "data_vars"):
        # A transform changes the units, and the levels are then in the new ones.
        units = None if transform else table.attrs.get("units")
        results = _stack_grid(wide, stacked, list(settings.periods), units)
    else:
        results = _stack_table(wide, stacked, list(settings.periods))
    kind = {"method": settings.method, "level": settings.level, "interval": settings.intervals[0]}
    results.attrs = wide.attrs | kind
    return results


def _cells(
    settings: Settings, series: Sample, threshold: Any = None
) -> tuple[list[float], tuple[Note, ...]]:
    if threshold is not None:
        settings = replace(settings, tuning=check_tuning(threshold, None))
    fit = fit_levels(series, settings)
    by_period = np.concatenate(
        (fit.return_levels, fit.se, fit.low, fit.high, fit.ignoring_clusters)
    )
    return [*by_period, *(getattr(fit, name) for name in _BY_SERIES)], fit.notes


def _stack_table(wide: Any, stacked: dict[str, list[str]], periods: list[float]) -> Any:
    import pandas as pd

    rest = wide[[*_BY_SERIES, "reason", "notes"]].iloc[np.arange(len(wide)).repeat(len(periods))]
    if rest.index.names == [None]:
        rest = rest.rename_axis("series")
    by_period = {name: wide[columns].to_numpy().ravel() for name, columns in stacked.items()}
    index = pd.Index(periods * len(wide), name="period")
    return rest.assign(**by_period).set_index(index, append=True)[[*by_period, *rest]]


def _stack_grid(wide: Any, stacked: dict[str, list[str]], periods: list[float], units: Any) -> Any:
    results = wide[[*_BY_SERIES, "reason", "notes"]]
    by_period = {
        name: wide[columns].to_dataarray("period").drop_vars("period").transpose(..., "period")
        for name, columns in stacked.items()
    }
    results = results.assign(by_period)[[*by_period, *results.data_vars]]
    for name in (*by_period, "threshold", "scale"):
        results[name].attrs = {} if units is None else {"units": units}
    return results.assign_coords(
        period=("period", periods, {"long_name": "return period in years"})
    )
