"""Grids of thresholds, for paths and tests."""

from collections.abc import Iterator
from typing import Any

from pmlei._errors import FewExceedancesWarning, InputError, Note
from pmlei._estimators.thresholds.exceedances import (
    FEW_EXCEEDANCES,
    Exceedances,
    NoExceedancesError,
)
from pmlei._series.arguments import check_number, check_sequence
from pmlei._series.series import Series

_DEFAULT_POINTS = 20


class ThresholdGrid:
    """Iterates over the exceedances of each threshold, and skips those that have none."""

    def __init__(self, series: Series, quantiles: Any, thresholds: Any) -> None:
        if quantiles is not None and thresholds is not None:
            raise InputError("give either quantiles or thresholds, not both")
        self.series = series
        self.parameter = "quantile" if thresholds is None else "threshold"
        given = quantiles if thresholds is None else thresholds
        if given is None:
            given = _default_quantiles(series.n)
        items = check_sequence(f"{self.parameter}s", given)
        self.values = [check_number(f"each {self.parameter}", item) for item in items]
        self.skipped: list[float] = []

    def __iter__(self) -> Iterator[tuple[float, Exceedances]]:
        for value in self.values:
            arguments = {"threshold": None, "quantile": None, self.parameter: value}
            try:
                exceedances = Exceedances.of(self.series, **arguments)
            except NoExceedancesError:
                self.skipped.append(value)
                if len(self.skipped) == len(self.values):
                    raise
            else:
                yield value, exceedances

    @property
    def notes(self) -> tuple[Note, ...]:
        """The notes on the data and on what was skipped."""
        if not self.skipped:
            return self.series.notes
        listed = ", ".join(f"{value:g}" for value in self.skipped)
        text = f"Left out for having no exceedance: {self.parameter} = {listed}."
        return (*self.series.notes, Note(text, FewExceedancesWarning))


def _default_quantiles(n: int) -> list[float]:
    """Whole percentages, up to the highest that leaves twice the bare minimum of exceedances."""
    highest = min(max(100 * (n - 2 * FEW_EXCEEDANCES) // n, 69), 99)
    return [percent / 100 for percent in range(highest + 1 - _DEFAULT_POINTS, highest + 1)]
