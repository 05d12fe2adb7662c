"""The result of `return_levels`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei.base import (
    ArgumentError,
    ExtrapolationWarning,
    Floats,
    InputError,
    Note,
    UnboundedIntervalWarning,
    check_choice,
    check_number,
    check_probability,
    check_sequence,
    json_ready,
    spell,
    warn_of,
)
from pmlei.base._numbers import as_floats
from pmlei.results import _levels_plots, _levels_text
from pmlei.results._tail import RECORDS_AHEAD, TailModel, beyond_the_record

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SCALARS = (
    "method level interval threshold quantile run_length n per_year years n_exceedances n_clusters "
    "scale scale_se shape shape_se rate rate_se theta theta_se clusters_per_year design_effect "
    "log_likelihood tail notes"
)
_PATH = "quantile threshold n_clusters shape shape_se return_level low high reason notes"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ReturnLevels:
    """Return levels, and the fit behind them. Levels are in the data's own units and sign.

    Attributes
    ----------
    periods, return_levels, se, low, high : ndarray
        For each period in years, the level with its standard error and limits. A NaN or an
        infinity among them comes with a warning that says why.
    se_given_rate : ndarray
        The standard errors if the rate and θ were known, as evd reports them.
    ignoring_clusters : ndarray
        The levels from all the exceedances with θ = 1.
    level : float
        The confidence level.
    interval : str
        The kind of interval.
    scale, shape, scale_se, shape_se : float
        σ and ξ of the generalised Pareto law of the fitted excesses.
    covariance : ndarray
        Theirs, in that order.
    log_likelihood : float
        Of the fitted excesses alone.
    rate, rate_se : float
        The share of the observed values that exceed the threshold.
    theta, theta_se : float
        By runs for "peaks". For "exceedances", by K-gaps or as given.
    clusters_per_year : float
        `per_year` times `rate` times `theta`.
    design_effect : float
        How many of the fitted excesses the default interval counts as one independent excess.
    threshold, quantile, run_length, n_exceedances, n_clusters
        As for `decluster`.
    n, per_year, years
        The observed values, the values in a year, and their ratio.
    method, name, tail, notes
        As given or assumed. `notes` includes the text of every warning.
    """

    method: str
    periods: Floats
    level: float
    threshold: float
    quantile: float | None
    run_length: int | str
    n: int
    per_year: float
    n_exceedances: int
    n_clusters: int
    rate_se: float
    theta: float
    theta_se: float
    name: str | None
    tail: str
    low: Floats = field(init=False)
    high: Floats = field(init=False)
    notes: tuple[Note, ...] = field(init=False)
    _intervals: tuple[str, ...]
    _model: TailModel
    _naive_excesses: Floats
    _peaks: Floats
    """The excess of each cluster's peak."""
    _notes: tuple[Note, ...]
    _refit: Callable[[float, float], "ReturnLevels"]
    """The same fit at another quantile, for one period."""

    def __post_init__(self) -> None:
        short = self.periods[np.isnan(self.return_levels)]
        problem = (
            f"the threshold itself has a period of {self._threshold_period:,.3g} years, so there "
            f"is no level for {_years(short)}: give a less extreme {spell('threshold')}"
        )
        if short.size == self.periods.size:
            raise InputError(problem)
        notes = [Note(f"T{problem[1:]}.", ExtrapolationWarning)] if short.size else []
        low, high, on_limits = self._limits(self.periods, self.level, self.interval)
        for array in (self.periods, low, high):
            array.flags.writeable = False
        vars(self).update(low=low, high=high, notes=(*notes, *on_limits, *self._notes))

    @property
    def return_levels(self) -> Floats:
        return self._levels_for(self.periods)

    @property
    def se(self) -> Floats:
        return np.array([self._model.se(period) for period in self.periods])

    @property
    def se_given_rate(self) -> Floats:
        return np.array([self._model.se(period, rate_known=True) for period in self.periods])

    @property
    def ignoring_clusters(self) -> Floats:
        return self._on_scale(self._naive_excesses)

    @property
    def interval(self) -> str:
        return self._intervals[0]

    @property
    def scale(self) -> float:
        return self._model.parameters.scale

    @property
    def shape(self) -> float:
        return self._model.parameters.shape

    @property
    def scale_se(self) -> float:
        return float(self._model.parameters.errors[0])

    @property
    def shape_se(self) -> float:
        return float(self._model.parameters.errors[1])

    @property
    def covariance(self) -> Floats:
        errors, correlation = self._model.parameters.errors, self._model.parameters.correlation
        return np.outer(errors, errors) * [[1, correlation], [correlation, 1]]

    @property
    def log_likelihood(self) -> float:
        return self._model.parameters.log_likelihood

    @property
    def design_effect(self) -> float:
        return self._model.design_effect

    @property
    def rate(self) -> float:
        return self.n_exceedances / self.n

    @property
    def clusters_per_year(self) -> float:
        return self.per_year * self.rate * self.theta

    @property
    def years(self) -> float:
        return self.n / self.per_year

    def confidence_interval(
        self, level: float | None = None, *, method: str | None = None
    ) -> tuple[Floats, Floats]:
        """The lower and upper limits, at another confidence level or of another kind.

        Parameters
        ----------
        level : float, optional
        method : {"integrated", "profile", "normal"}, optional
            Both are those of the fit if left out.
        """
        if level is None and method is None:
            return self.low, self.high
        low, high, notes = self._limits(
            self.periods,
            self.level if level is None else check_probability("level", level),
            self.interval if method is None else check_choice("method", method, self._intervals),
        )
        warn_of(notes)
        return low, high

    def to_frame(self, level: float | None = None, *, method: str | None = None) -> Any:
        """A DataFrame of `period`, `return_level`, `se`, `low` and `high`.

        `level` and `method` are those of `confidence_interval`.
        """
        import pandas as pd

        return pd.DataFrame(self._columns(*self.confidence_interval(level, method=method)))

    def period_of(self, value: ArrayLike) -> Any:
        """The return period in years of a level, or of each of several.

        It is infinite, with a warning, past the end point of a bounded tail.
        """
        with np.errstate(divide="ignore"):
            return _like(value, -1 / np.expm1(-self._hazard(value)))

    def chance_of(self, value: ArrayLike, years: float = 1) -> Any:
        """The probability that a level, or each of several, is exceeded within so many years."""
        if check_number("years", years) <= 0:
            raise ArgumentError.of("years", f"must be positive, got {years}")
        return _like(value, -np.expm1(-years * self._hazard(value)))

    def threshold_path(
        self, quantiles: Sequence[float] | None = None, period: float | None = None
    ) -> Any:
        """Fit again at each of several thresholds, to see whether the choice matters.

        Parameters
        ----------
        quantiles : sequence of float, optional
            By default 15, from five times as many exceedances as in this fit to a fifth of them.
        period : float, optional
            By default the longest of this fit.

        Returns
        -------
        DataFrame
            `quantile`, `threshold`, `n_clusters`, `shape`, `shape_se`, `return_level`, `low`,
            `high`, the `reason` where a fit fails, and any warnings as `notes`.
        """
        import pandas as pd

        if quantiles is None:
            most = min(5 * self.rate, (1 + self.rate) / 2, 0.99)
            quantiles = list(1 - np.geomspace(most, self.rate / 5, 15))
        checked = [
            check_probability("quantiles", q) for q in check_sequence("quantiles", quantiles)
        ]
        if check_number("period", period := self.periods.max() if period is None else period) <= 1:
            raise ArgumentError.of("period", f"must be above 1 year, got {period}")
        rows = [self._row_at(quantile, float(period)) for quantile in checked]
        return pd.DataFrame(rows, columns=_PATH.split())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the level against the period, with its band and the observed peaks."""
        return _levels_plots.against_period(self, ax)

    def plot_quantiles(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fitted values in order against the quantiles of the fitted law."""
        return _levels_plots.against_quantiles(self, ax)

    def plot_thresholds(
        self,
        axes: "Sequence[Axes] | None" = None,
        *,
        quantiles: Sequence[float] | None = None,
        period: float | None = None,
    ) -> "tuple[Axes, Axes]":
        """Draw the level and the shape of `threshold_path` against the threshold, on two axes."""
        return _levels_plots.against_threshold(self, axes, quantiles, period)

    def plot_diagnostics(self) -> "Figure":
        """Draw all four plots on one figure, as `pmlei levels --plot` does."""
        return _levels_plots.all_four(self)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, ready for JSON: None stands for NaN and infinity."""
        columns = self._columns(self.low, self.high) | {"ignoring_clusters": self.ignoring_clusters}
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        scalars = {name: getattr(self, name) for name in _SCALARS.split()}
        return dict(json_ready({"levels": rows, "series": self.name} | scalars))

    def __repr__(self) -> str:
        return _levels_text.one_line(self)

    def __str__(self) -> str:
        return _levels_text.as_text(self)

    def _repr_html_(self) -> str:
        return _levels_text.as_html(self)

    def _columns(self, low: Floats, high: Floats) -> dict[str, Floats]:
        return {
            "period": self.periods,
            "return_level": self.return_levels,
            "se": self.se,
            "low": low,
            "high": high,
        }

    def _row_at(self, quantile: float, period: float) -> tuple[Any, ...]:
        try:
            fit = self._refit(quantile, period)
        except InputError as error:
            return (quantile, *[math.nan] * 7, str(error), "")
        numbers = fit.shape, fit.shape_se, fit.return_levels[0], fit.low[0], fit.high[0]
        warnings = " ".join(note for note in fit.notes if note.warning)
        return (quantile, fit.threshold, fit.n_clusters, *numbers, "", warnings)

    @property
    def _sign(self) -> int:
        return 1 if self.tail == "upper" else -1

    @property
    def _threshold_period(self) -> float:
        return -1 / math.expm1(-self._model.hazard(np.zeros(1))[0])

    def _on_scale(self, excesses: Floats) -> Floats:
        return self.threshold + self._sign * excesses

    def _levels_for(self, periods: Floats) -> Floats:
        return self._on_scale(np.array([self._model.excess(period) for period in periods]))

    def _limits(
        self, periods: Floats, level: float, kind: str
    ) -> tuple[Floats, Floats, list[Note]]:
        near, far = np.array([self._model.limits(period, level, kind) for period in periods]).T
        inner, outer = ("lower", "upper")[:: self._sign]
        notes = []
        if (short := periods[~(near > 0) & np.isfinite(far)]).size:
            outcome = "where the fit does not hold" if kind == "normal" else "so none is given"
            text = f"The {inner} limit for {_years(short)} is short of the threshold, {outcome}."
            notes.append(Note(text, ExtrapolationWarning))
        if (unbounded := periods[np.isinf(far)]).size:
            text = f"The data set no {outer} limit to the level for {_years(unbounded)}."
            notes.append(Note(text, UnboundedIntervalWarning))
        low, high = (self._on_scale(near), self._on_scale(far))[:: self._sign]
        return low, high, notes

    def _hazard(self, value: ArrayLike) -> Floats:
        values = as_floats(np.ravel(value), "the level")
        excesses = self._sign * (values - self.threshold)
        if (bad := ~(excesses >= 0)).any():
            side = "above" if self._sign > 0 else "below"
            raise InputError(
                f"the fit holds for levels at or {side} the threshold {self.threshold:g}, got "
                f"{values[bad][0]:g}"
            )
        hazards = self._model.hazard(excesses)
        notes = []
        if self.shape < 0 and (excesses >= (end := -self.scale / self.shape)).any():
            text = (
                f"The fitted tail ends at {self.threshold + self._sign * end:g}, so a level beyond "
                "that gets no chance at all. The end is only an estimate."
            )
            notes.append(Note(text, ExtrapolationWarning))
        elif (hazards * RECORDS_AHEAD * self.years < 1).any():
            notes.append(beyond_the_record(self.years, 1 / max(hazards.min(), 1e-300)))
        warn_of(notes)
        return hazards


def _years(periods: Floats) -> str:
    return ", ".join(f"{period:g}" for period in periods) + " years"


def _like(value: ArrayLike, results: Floats) -> Any:
    return results.reshape(np.shape(value)) if np.ndim(value) else float(results[0])
