"""Call a user's estimator on a series, and read what it returns."""

import inspect
import math
from collections.abc import Callable, Collection, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from crosscheck._series import TUNING, TunedSeries, tuning_of
from pmlei.base import InputError


class Estimator:
    """A callable that takes the series first, and by name whatever tuning it wants."""

    def __init__(self, function: Callable[..., Any]) -> None:
        try:
            signature = inspect.signature(function)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"the estimator must be a Python function, got {function!r}"
            ) from error
        names = list(signature.parameters)[1:]
        self.function = function
        self.tuning = [name for name in names if name in TUNING]
        self.takes_groups = "groups" in names
        try:
            signature.bind(None, **dict.fromkeys(self.tuning + ["groups"] * self.takes_groups))
        except TypeError as error:
            raise InputError(
                f"the estimator cannot be called ({error}): it must take the series first, and "
                "need nothing else but block_size (or b), threshold (or u) and groups"
            ) from error

    def choose(self, all_series: Iterable[TunedSeries], gaps: bool) -> list[TunedSeries]:
        return [
            series
            for series in all_series
            if (gaps or not series.has_gaps) and (self.takes_groups or series.groups is None)
        ]

    def arguments(self, series: TunedSeries) -> dict[str, Any]:
        return tuning_of(series, self.tuning)

    def __call__(self, series: TunedSeries, parts: Collection[str]) -> dict[str, float]:
        """The numbers by name. A bare one is "theta", and a fit gives those of `parts` it has."""
        arguments = self.arguments(series)
        if self.takes_groups:
            arguments["groups"] = None if series.groups is None else series.groups.copy()
        result = self.function(series.values.copy(), **arguments)
        if isinstance(result, Mapping) and result:
            return {str(name): _number(value) for name, value in result.items()}
        if hasattr(result, "theta"):
            return {part: _number(getattr(result, part)) for part in parts if hasattr(result, part)}
        if result is None:
            raise TypeError("the estimator returned nothing")
        return {"theta": _number(result)}


def _number(value: Any) -> float:
    if value is None:
        return math.nan
    if isinstance(value, np.ndarray | np.bool_) and value.size == 1:
        value = value.item()
    if not isinstance(value, Real):
        raise TypeError(
            "the estimator must return a number, a dict of numbers or a fit with `theta`, "
            f"not {type(value).__name__}"
        )
    return float(value)
