"""A series to compare on, with the tuning that suits it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pmlei.base import Floats, Ints

TUNING = {"block_size": "block_size", "b": "block_size", "threshold": "threshold", "u": "threshold"}
"""The parameters, in Python or in R, that a sample fills, and the attribute that fills each."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sample:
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
        return bool(np.isnan(self.values).any())

    def __repr__(self) -> str:
        return f"<Sample {self.name}: {self.values.size} values>"


def tuning_of(sample: Sample, parameters: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(sample, TUNING[name]) for name in parameters if name in TUNING}


def first(sample: Sample, size: int) -> Sample:
    groups = None if sample.groups is None else sample.groups[:size]
    return replace(sample, values=sample.values[:size], groups=groups)


def closed_up(sample: Sample) -> Sample:
    """The observed values as one stretch."""
    return replace(sample, values=sample.values[~np.isnan(sample.values)], groups=None)


def threshold_at(values: Floats, level: float, method: Any = "linear") -> float:
    """That quantile, or if nothing exceeds it, the largest value that something does exceed."""
    observed = values[~np.isnan(values)]
    quantile = np.quantile(observed, level, method=method)
    return float(quantile if quantile < observed.max() else observed[observed < quantile].max())


def stretch_lengths(sample: Sample) -> Ints:
    """Of the pieces into which groups and missing values cut the series."""
    observed = ~np.isnan(sample.values)
    if sample.groups is not None:
        observed = np.insert(observed, _group_starts(sample.groups), False)
    edges = np.flatnonzero(np.diff(observed, prepend=False, append=False))
    return edges[1::2] - edges[::2]


def as_columns(sample: Sample) -> Floats:
    """The form in which exdex takes groups: a column for each, padded with missing values."""
    if sample.groups is None:
        return sample.values
    stretches = np.split(sample.values, _group_starts(sample.groups))
    columns = np.full((max(map(len, stretches)), len(stretches)), np.nan)
    for column, stretch in zip(columns.T, stretches, strict=True):
        column[: stretch.size] = stretch
    return columns


def _group_starts(groups: Ints) -> Ints:
    return np.flatnonzero(np.diff(groups)) + 1
