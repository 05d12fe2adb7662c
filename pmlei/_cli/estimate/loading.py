"""From the options that name a file to a checked series."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import pmlei
from pmlei._cli.estimate.source import Source
from pmlei._errors import InputError, Note
from pmlei._series.check import check_series
from pmlei._series.series import Series

_CREDIT = (
    "The example is the daily losses (negated log returns) on West Texas Intermediate crude oil. "
    "Prices: U.S. Energy Information Administration, FRED series DCOILWTICO."
)


def load_series(source: Source) -> Series:
    """The one series that `source` names, with notes on all that was assumed in reading it."""
    import pandas as pd

    if source.example:
        prices = pd.read_csv(Path(pmlei.__file__).parent / "data" / "wti.csv")["price"].dropna()
        series = check_series(-np.diff(np.log(prices.to_numpy())))
        return replace(series, name="price", notes=(Note(_CREDIT),))
    if source.file is None:
        raise InputError("name a file, or try --example")
    if source.transform is not None:
        raise InputError("--transform is not available yet")
    table = pd.read_csv(sys.stdin if source.file == "-" else Path(source.file).resolve())
    options: dict[str, Any] = {"tail": source.tail, "missing": source.missing or "gap"}
    groups = None if source.group_by is None else table[source.group_by]
    return check_series(table[source.column or table.columns[-1]], groups=groups, **options)
