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
    format_notes,
    html_summary,
    json_ready,
    spell,
    text_summary,
    warn_of,
)
from pmlei.base._display import count_of_warnings
from pmlei.base._numbers import as_floats
from pmlei.results._tail import RECORDS_AHEAD, TailModel, beyond_the_record
from pmlei.results._thresholds import describe_threshold

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SOURCES = {"peaks": "cluster peaks", "exceedances": "all exceedances and θ"}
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
        from pmlei._plots.levels import draw_levels

        peaks = np.sort(self._peaks)[::-1]
        # The i-th highest of c peaks is passed by i/(c + 1) of the clusters.
        hazards = np.arange(1, peaks.size + 1) / (peaks.size + 1) * peaks.size / self.years
        observed = -1 / np.expm1(-hazards)
        shortest = max(min(1.2, self.periods.min()), 1.001 * self._threshold_period)
        periods = np.geomspace(shortest, 1.5 * max(self.periods.max(), observed[0]), 40)
        shown = observed >= shortest
        return draw_levels(
            ax,
            curve=(periods, self._levels_for(periods)),
            band=self._limits(periods, self.level, self.interval)[:2],
            peaks=(observed[shown], self._on_scale(peaks[shown])),
            naive=(self.periods, self.ignoring_clusters),
            level=self.level,
            name=self.name,
        )

    def plot_quantiles(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fitted values in order against the quantiles of the fitted law."""
        from scipy.special import betaincinv

        from pmlei._plots.levels import draw_quantiles

        observed = np.sort(self._model.parameters.excesses)[::-1]
        ranks, beyond = np.arange(1, observed.size + 1), (1 - self.level) / 2
        shares = [ranks / (ranks.size + 1)]
        shares += [betaincinv(ranks, ranks[::-1], p) for p in (beyond, 1 - beyond)]
        fitted, *band = self._on_scale(np.vectorize(self._model.quantile)(-np.log(shares)))
        what = "peaks" if self.method == "peaks" else "exceedances"
        return draw_quantiles(ax, fitted, self._on_scale(observed), band, self.level, what)

    def plot_thresholds(
        self,
        axes: "Sequence[Axes] | None" = None,
        *,
        quantiles: Sequence[float] | None = None,
        period: float | None = None,
    ) -> "tuple[Axes, Axes]":
        """Draw the level and the shape of `threshold_path` against the threshold, on two axes."""
        from pmlei._plots.levels import draw_thresholds
        from pmlei.results._uncertainty import critical_value

        path = self.threshold_path(quantiles, period)
        if all(path["reason"]):
            raise InputError(f"no threshold could be fitted. For the first: {path['reason'][0]}")
        period = self.periods.max() if period is None else period
        reach = critical_value(self.level) * path["shape_se"]
        return draw_thresholds(axes, path, reach, self.threshold, period, self.level)

    def plot_diagnostics(self) -> "Figure":
        """Draw all four plots on one figure, as `pmlei levels --plot` does."""
        from pmlei._plots.levels import four_axes

        figure, axes = four_axes()
        self.plot(axes[0])
        self.plot_quantiles(axes[2])
        self.plot_thresholds(axes[1::2])
        return figure

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, ready for JSON: None stands for NaN and infinity."""
        columns = self._columns(self.low, self.high) | {"ignoring_clusters": self.ignoring_clusters}
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        scalars = {name: getattr(self, name) for name in _SCALARS.split()}
        return dict(json_ready({"levels": rows, "series": self.name} | scalars))

    def __repr__(self) -> str:
        i = np.nanargmax(self.periods)
        return (
            f"<ReturnLevels {self.method}: {self.periods[i]:g}-year level "
            f"{self.return_levels[i]:.6g}, {100 * self.level:g}% interval {self.low[i]:.4g} to "
            f"{self.high[i]:.4g}{count_of_warnings(self.notes)}>"
        )

    def __str__(self) -> str:
        columns = [[heading, *cells] for heading, cells in self._printed_columns().items()]
        padded = [[cell.rjust(max(map(len, cells))) for cell in cells] for cells in columns]
        table = ["  " + "  ".join(row) for row in zip(*padded, strict=True)]
        fit = text_summary("The fit", self._rows())
        return "\n".join([self._title(), *table, fit, *format_notes(self.notes)])

    def _repr_html_(self) -> str:
        import pandas as pd

        levels = html_summary(self._title(), {}, (), pd.DataFrame(self._printed_columns()))
        return levels + html_summary("The fit", self._rows(), self.notes)

    def _title(self) -> str:
        return f"Return levels from {_SOURCES[self.method]}"

    def _printed_columns(self) -> dict[str, list[str]]:
        # Enough decimals for three digits of the scale, however far the threshold is from 0.
        decimals = 2 - math.floor(math.log10(self.scale))
        form = f",.{max(decimals, 0)}f" if -9 <= decimals <= 8 else ".5g"

        def texts(values: Floats) -> list[str]:
            return ["none" if math.isnan(value) else format(value, form) for value in values]

        limits = zip(texts(self.low), texts(self.high), strict=True)
        return {
            "years": [f"{period:,g}" for period in self.periods],
            "level": texts(self.return_levels),
            f"{100 * self.level:g}% interval": [f"{low} to {high}" for low, high in limits],
            "standard error": texts(self.se),
            "ignoring clusters": texts(self.ignoring_clusters),
        }

    def _rows(self) -> dict[str, str]:
        effect = f", design effect {self.design_effect:.2f}" * (self.interval == "integrated")
        return {
            "record": f"{self.n:,} values at {self.per_year:,.5g} a year: {self.years:,.4g} years",
            "threshold": describe_threshold(self.threshold, self.quantile),
            "exceedances": f"{self.n_exceedances:,}, rate {self.rate:.4g} (se {self.rate_se:.2g})",
            "clusters": (
                f"{self.n_clusters:,} (run length {self.run_length:,}), "
                f"{self.clusters_per_year:,.3g} a year"
            ),
            "theta": f"{self.theta:.4f} (se {self.theta_se:.4f})",
            "scale": f"{self.scale:.5g} (se {self.scale_se:.3g})",
            "shape": f"{self.shape:.4f} (se {self.shape_se:.4f})",
            "interval": self.interval + effect,
        }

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
