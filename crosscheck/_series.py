"""A series to compare on, with the tuning that suits it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pmlei.base import Floats, Ints, html_summary, text_summary

TUNING = {"block_size": "block_size", "b": "block_size", "threshold": "threshold", "u": "threshold"}
"""The parameters, in Python or in R, that a series fills, and the attribute that fills each."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TunedSeries:
    """A series with a block size and a threshold to try on it.

    Attributes
    ----------
    name : str
    values : ndarray
        NaN where missing.
    groups : ndarray or None
        A label for each value, if the series is made of independent stretches.
    block_size : int
    threshold : float
    """

    name: str
    values: Floats
    groups: Ints | None = None
    block_size: int
    threshold: float

    @property
    def has_gaps(self) -> bool:
        """Whether any value is missing."""
        return bool(np.isnan(self.values).any())

    @property
    def has_infinities(self) -> bool:
        """Whether any value is infinite."""
        return bool(np.isinf(self.values).any())

    def __repr__(self) -> str:
        return f"<TunedSeries {self.name}: {self.values.size} values>"

    def __str__(self) -> str:
        return text_summary(*self._description())

    def _repr_html_(self) -> str:
        return html_summary(*self._description())

    def _description(self) -> tuple[str, dict[str, str]]:
        return f"Series {self.name}", {
            "values": f"{self.values.size:,}",
            "missing": f"{np.isnan(self.values).sum():,}",
            "groups": f"{1 if self.groups is None else np.unique(self.groups).size:,}",
            "block size": f"{self.block_size:,}",
            "threshold": f"{self.threshold:g}",
        }


def tuning_of(series: TunedSeries, parameters: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(series, TUNING[name]) for name in parameters if name in TUNING}


def first(series: TunedSeries, size: int) -> TunedSeries:
    groups = None if series.groups is None else series.groups[:size]
    return replace(series, values=series.values[:size], groups=groups)


def closed_up(series: TunedSeries) -> TunedSeries:
    """The observed values as one stretch."""
    return replace(series, values=series.values[~np.isnan(series.values)], groups=None)


def threshold_at(values: Floats, probability: float, method: Any = "linear") -> float:
    """That quantile, or if nothing exceeds it, the largest value that something does exceed.

    It is finite: here an infinite value counts as the nearest finite one.
    """
    observed = values[~np.isnan(values)]
    finite = observed[np.isfinite(observed)] if np.isfinite(observed).any() else np.zeros(1)
    bounded = observed.clip(finite.min(), finite.max())
    quantile = np.quantile(bounded, probability, method=method)
    if quantile < observed.max():
        return float(quantile)
    below = finite[finite < quantile]
    return float(below.max() if below.size else np.nextafter(quantile, -np.inf))


def stretch_lengths(series: TunedSeries) -> Ints:
    """Of the pieces into which groups and missing values cut the series."""
    observed = ~np.isnan(series.values)
    if series.groups is not None:
        observed = np.insert(observed, _group_starts(series.groups), False)
    edges = np.flatnonzero(np.diff(observed, prepend=False, append=False))
    return edges[1::2] - edges[::2]


def as_columns(series: TunedSeries) -> Floats:
    """The form in which exdex takes groups: a column for each, padded with missing values."""
    if series.groups is None:
        return series.values
    stretches = np.split(series.values, _group_starts(series.groups))
    columns = np.full((max(map(len, stretches)), len(stretches)), np.nan)
    for column, stretch in zip(columns.T, stretches, strict=True):
        column[: stretch.size] = stretch
    return columns


def _group_starts(groups: Ints) -> Ints:
    return np.flatnonzero(np.diff(groups)) + 1
