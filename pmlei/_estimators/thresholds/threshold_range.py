"""Grids of thresholds, for paths and tests."""

from collections.abc import Iterator
from typing import Any

from pmlei._estimators.thresholds.exceedances import (
    FEW_EXCEEDANCES,
    Exceedances,
    NoExceedancesError,
)
from pmlei.base import (
    ArgumentError,
    FewExceedancesWarning,
    InputError,
    Note,
    Sample,
    check_number,
    check_probability,
    check_sequence,
)

_DEFAULT_POINTS = 20


class ThresholdRange:
    """Iterates over the exceedances of each threshold, and skips those that have none."""

    def __init__(self, series: Sample, quantiles: Any, thresholds: Any) -> None:
        if quantiles is not None and thresholds is not None:
            raise ArgumentError(
                "give either quantiles or thresholds, not both", argument="thresholds"
            )
        if series._events and quantiles is None and thresholds is None:
            raise InputError("events and true/false values have no threshold to vary")
        self.series = series
        self.parameter = "quantile" if thresholds is None else "threshold"
        given = quantiles if thresholds is None else thresholds
        if given is None:
            given = _default_quantiles(series.n)
        items = check_sequence(f"{self.parameter}s", given)
        check = check_probability if thresholds is None else check_number
        self.values = [check(f"{self.parameter}s", item) for item in items]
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
