"""The threshold and K that the information matrix test chose."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pmlei.base import Bools, Note, html_summary, json_ready, text_summary
from pmlei.base._display import count_of_warnings
from pmlei.results._imt import InformationMatrixTest
from pmlei.results._thresholds import GapsEstimate
from pmlei.results._uncertainty import critical_value

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ThresholdChoice:
    """A threshold and a K from `choose_threshold`, with the fit there.

    Attributes
    ----------
    quantile, threshold : float
        The threshold, as a quantile and on the scale of the data.
    k : int or float
        The run parameter K, in time steps.
    fit : GapsEstimate
        The K-gaps fit there. Its intervals are stretched to allow for the choosing.
    passed : bool
        Whether the pair's `statistic` is below `max_statistic`.
    rule : {"passed", "wider grid", "smallest statistic"}
        The step of the rule that gave the pair.
    test : InformationMatrixTest
        The whole grid.
    eligible : ndarray of bool
        The pairs of that grid that could be chosen.
    notes : tuple of str
        Those of `fit`.
    """

    fit: GapsEstimate
    rule: str
    test: InformationMatrixTest
    statistic: float
    max_statistic: float
    eligible: Bools
    _place: tuple[int, int]
    """The row and column of the choice in the grid."""

    @property
    def quantile(self) -> float:
        return self.fit.quantile or 1 - self.fit.n_exceedances / self.fit.n

    @property
    def threshold(self) -> float:
        return cast(float, self.fit.threshold)

    @property
    def k(self) -> float:
        k = self.fit.run_parameter
        return int(k) if k.is_integer() else k

    @property
    def passed(self) -> bool:
        return self.statistic < self.max_statistic

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.fit.notes

    def to_frame(self) -> Any:
        """The table of `test`, with the columns `eligible`, `passes` and `chosen`.

        Its intervals take each pair as given.
        """
        frame = self.test.to_frame().drop(columns="notes")
        frame["eligible"] = self.eligible.ravel()
        frame["passes"] = frame["eligible"] & (frame["statistic"] < self.max_statistic)
        frame["chosen"] = frame.index == np.ravel_multi_index(self._place, self.eligible.shape)
        return frame

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The choice as plain values, ready for JSON, with that of the fit under "fit"."""
        names = ("quantile", "threshold", "k", "statistic", "max_statistic", "passed", "rule")
        own = {name: getattr(self, name) for name in (*names, "notes")}
        return dict(json_ready(own | {"fit": self.fit.to_dict(level)}))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the grid, coloured by what the test says of each pair, and mark the choice."""
        from pmlei._plots.threshold_choice import draw_choice

        return draw_choice(
            ax,
            parameter=self.test.parameter,
            grid=(self.test.values, self.test.run_parameters),
            statistic=self.test.statistic,
            eligible=self.eligible,
            bounds=(self.max_statistic, critical_value(0.95) ** 2),
            choice=(self.test.values[self._place[0]], self.k, self.fit.theta),
            name=self.test._name,
        )

    def __repr__(self) -> str:
        low, high = self.fit.confidence_interval()
        return (
            f"<ThresholdChoice: quantile={self.quantile:g}, k={self.k:g}, "
            f"theta={self.fit.theta:.4g}, 95% interval {low:.4g} to {high:.4g}"
            f"{count_of_warnings(self.notes)}>"
        )

    def __str__(self) -> str:
        return text_summary(*self._description())

    def _repr_html_(self) -> str:
        return html_summary(*self._description())

    def _description(self) -> tuple[str, dict[str, str], tuple[Note, ...]]:
        _, of_fit, notes = self.fit._description(0.95, None)
        passing = (self.test.statistic[self.eligible] < self.max_statistic).sum()
        rows = {
            "threshold": of_fit["threshold"],
            "K": f"{self.k:g}",
            **{key: of_fit[key] for key in ("theta", "95% interval", "exceedances")},
            "test statistic": f"{self.statistic:.3g}",
            "pairs that pass": f"{passing:,} of {self.eligible.sum():,}",
        }
        return "Threshold and K, chosen by the information matrix test", rows, notes
