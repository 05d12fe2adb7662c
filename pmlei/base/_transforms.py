"""Turn prices into returns, and the like, once the series is in time order."""

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei.base._errors import InputError
from pmlei.base._layout import Place
from pmlei.base._notes import Note

TRANSFORMS = {
    "negate": "negated values",
    "log-returns": "log returns",
    "neg-log-returns": "negated log returns",
    "abs": "absolute values",
    "abs-log-returns": "absolute log returns",
}


def takes_returns(transform: str | None) -> bool:
    return transform is not None and transform.endswith("log-returns")


def pointwise(values: Floats, transform: str) -> Floats:
    """The part of the transform that comes after any returns."""
    if transform.startswith("neg"):
        return -values
    return np.abs(values) if transform.startswith("abs") else values


def log_returns(
    prices: Floats, rows: Ints | None, bounds: Ints, place: Place
) -> tuple[Floats, Ints, Ints, list[Note]]:
    """The returns, with their rows and bounds. Each stands at its later price."""
    rows = np.arange(prices.size) if rows is None else rows
    if (bad := (prices <= 0) | np.isinf(prices)).any():
        raise InputError(
            f"log returns need finite prices above 0, but {place(rows[bad.argmax()])} has "
            f"{prices[bad.argmax()]:g}. If these are returns already, their losses are the lower "
            "tail"
        )
    kept = np.delete(np.arange(prices.size), bounds[:-1])
    # As R's diff(log(x)): the log of a ratio would round, and so break ties, differently.
    returns = np.diff(np.log(prices))[kept - 1]
    if np.isnan(returns).all():
        raise InputError("no two prices are adjacent, so there are no returns")
    lost = np.count_nonzero(np.isnan(returns) & ~np.isnan(prices[kept]))
    notes = [Note(f"Returns that would span a gap are missing too: {lost:,}.")] if lost else []
    return returns, rows[kept], np.unique(bounds - np.arange(bounds.size)), notes
