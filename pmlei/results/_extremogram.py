"""The extremogram of one series, or the cross-extremogram of two."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from pmlei.base import Floats, Ints, Note, check_probability, json_ready
from pmlei.base._display import count_of_warnings
from pmlei.results._tabulated import Tabulated
from pmlei.results._thresholds import describe_threshold

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SETTINGS = ("threshold", "quantile", "y_threshold", "cross", "rate", "n", "n_exceedances")


class _Limits(Protocol):
    def interval(self, level: float) -> tuple[Floats, Floats]: ...

    def independence(self, level: float) -> tuple[Floats, Floats]: ...


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Extremogram(Tabulated):
    """The probability of an exceedance at each lag after one, from `extremogram`.

    Attributes
    ----------
    values : ndarray
        The estimate at each lag. It is NaN only where `notes` says why.
    lags : ndarray of int
        From 0 to `max_lag`, in time steps.
    n_pairs, n_joint : ndarray of int
        At each lag, the exceedances that an observed value follows, and those that an exceedance
        follows.
    rate : float
        The share of exceedances in the later series, which `values` is near under independence.
    cross : bool
        Whether there was a second series.
    y_threshold : float or None
        Its threshold.
    block_size : int
        The length of the bootstrap's blocks.
    threshold, quantile, n, n_exceedances, notes
        As for the estimators.
    """

    values: Floats
    n_joint: Ints
    n_pairs: Ints
    rate: float
    threshold: float | None
    quantile: float | None
    y_threshold: float | None
    cross: bool
    n: int
    n_exceedances: int
    block_size: int
    notes: tuple[Note, ...]
    _limits: _Limits
    _name: str | None = None

    @property
    def lags(self) -> Ints:
        return np.arange(self.values.size)

    def confidence_interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The lower and upper limits at each lag, from the bootstrap."""
        return self._limits.interval(check_probability("level", level))

    def independence_band(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The limits that hold each lag's value with probability `level` or more, if shuffled."""
        return self._limits.independence(check_probability("level", level))

    def to_frame(self, level: float = 0.95) -> Any:
        """A DataFrame with a row for each lag.

        It has `value`, its interval `low` and `high`, the band for independence `band_low` and
        `band_high`, and `n_pairs`.
        """
        import pandas as pd

        return pd.DataFrame(self._columns(level)).set_index("lag")

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The columns of `to_frame` as lists, with the settings and notes, ready for JSON."""
        own = {name: getattr(self, name) for name in (*_SETTINGS, "block_size", "notes")}
        return dict(json_ready(self._columns(level) | own | {"level": level}))

    def plot(self, ax: "Axes | None" = None, *, level: float = 0.95) -> "Axes":
        """Draw each lag with its interval, over the band for independence.

        For one series, lag 0 is left out.
        """
        from pmlei._plots.extremogram import draw_extremogram

        shown = {key: column[not self.cross :] for key, column in self._columns(level).items()}
        return draw_extremogram(ax, shown, level, self._name)

    def __repr__(self) -> str:
        low, high = self.confidence_interval()
        return (
            f"<Extremogram to lag {self.lags[-1]}: {self.values[1]:.4g} at lag 1, "
            f"95% interval {low[1]:.4g} to {high[1]:.4g}{count_of_warnings(self.notes)}>"
        )

    def _columns(self, level: float) -> dict[str, Any]:
        names = ("lag", "value", "low", "high", "band_low", "band_high", "n_pairs")
        limits = (*self.confidence_interval(level), *self.independence_band(level))
        return dict(zip(names, (self.lags, self.values, *limits, self.n_pairs), strict=True))

    def _heading(self) -> tuple[str, dict[str, str]]:
        kind = f"Cross-extremogram of {self._name}" if self.cross else "Extremogram"
        rows = {"n": f"{self.n:,}", "threshold": describe_threshold(self.threshold, self.quantile)}
        if self.cross:
            rows["threshold of y"] = describe_threshold(self.y_threshold, None)
        rows["exceedances"] = f"{self.n_exceedances:,}"
        return f"{kind}, with 95% intervals and the band for independence", rows
