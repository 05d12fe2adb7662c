"""Turn prices into returns, and the like, once the series is in time order."""

from dataclasses import replace

import numpy as np

from pmlei._errors import InputError, Note
from pmlei._series.check import refuse_constant
from pmlei._series.layout import Place
from pmlei._series.series import Series, read_only

TRANSFORMS = {
    "negate": "negated values",
    "log-returns": "log returns",
    "neg-log-returns": "negated log returns",
    "abs": "absolute values",
    "abs-log-returns": "absolute log returns",
}


def takes_returns(transform: str | None) -> bool:
    return transform is not None and transform.endswith("log-returns")


def transformed(series: Series, transform: str, place: Place) -> Series:
    """The transform is of the caller's values, and the tail that of its result."""
    series = replace(series, values=series.sign * series.values, memo={})
    if takes_returns(transform):
        series = _log_returns(series, place)
    values = series.values
    if transform.startswith("neg"):
        values = -values
    elif transform.startswith("abs"):
        values = np.abs(values)
    refuse_constant(read_only(values))
    return replace(series, values=read_only(series.sign * values))


def _log_returns(series: Series, place: Place) -> Series:
    """Each return stands at its later price, so the first price of a group has none."""
    prices, rows = series.values, series.caller_rows()
    if (bad := prices <= 0).any():
        raise InputError(
            f"log returns need prices above 0, but {place(rows[bad.argmax()])} has "
            f"{prices[bad.argmax()]:g}. If these are returns already, their losses are the lower "
            "tail"
        )
    kept = np.delete(np.arange(prices.size), series.bounds[:-1])
    # As R's diff(log(x)): the log of a ratio would round, and so break ties, differently.
    returns = np.diff(np.log(prices))[kept - 1]
    n = int(np.count_nonzero(~np.isnan(returns)))
    if n == 0:
        raise InputError("no two prices are adjacent, so there are no returns")
    notes = series.notes
    if lost := np.count_nonzero(np.isnan(returns) & ~np.isnan(prices[kept])):
        notes += (Note(f"Returns that would span a gap are missing too: {lost:,}."),)
    bounds = np.unique(series.bounds - np.arange(series.bounds.size))
    return replace(series, values=returns, n=n, rows=rows[kept], bounds=bounds, notes=notes)
