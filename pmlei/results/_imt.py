"""The result of the information matrix test."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from pmlei.base import Floats, Note, check_choice, check_probability, format_notes, html_summary
from pmlei.results._path import EstimatePath
from pmlei.results._thresholds import GapsEstimate
from pmlei.results._uncertainty import critical_value

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class InformationMatrixTest:
    """Tests of the K-gaps or D-gaps model over a grid.

    Attributes
    ----------
    parameter : str
        How the thresholds were given: "quantile" or "threshold".
    values : tuple of float
        Those quantiles or thresholds.
    run_parameters : tuple of float
        The values of K or D.
    statistic, p_value, theta : ndarray
        A row for each threshold and a column for each K or D. NaN only where `notes` says why.
    fits : tuple of Estimate
        The fit at each point, row by row.
    rates : str
        Whether the exceedance rate was "pooled", or that of each "stretch".
    notes : tuple of str
    """

    parameter: str
    values: tuple[float, ...]
    run_parameters: tuple[float, ...]
    statistic: Floats
    fits: tuple[GapsEstimate, ...]
    notes: tuple[Note, ...]
    rates: str = "pooled"
    _name: str | None = None

    @property
    def p_value(self) -> Floats:
        tails = [math.erfc(math.sqrt(statistic / 2)) for statistic in self.statistic.flat]
        return np.reshape(tails, self.statistic.shape)

    @property
    def theta(self) -> Floats:
        return np.reshape([fit.theta for fit in self.fits], self.statistic.shape)

    def to_frame(self, level: float = 0.95, *, method: str | None = None) -> Any:
        """A DataFrame with a row for each point: its test, then its estimate and interval.

        `level` and `method` are those of `Estimate.confidence_interval`.
        """
        frame = EstimatePath(
            parameter=self.parameter,
            values=tuple(value for value in self.values for _ in self.run_parameters),
            fits=self.fits,
            notes=(),
            _columns=("threshold", "n_exceedances"),
        ).to_frame(level, method=method)
        frame.insert(1, self._letter, [fit.run_parameter for fit in self.fits])
        frame.insert(2, "statistic", self.statistic.ravel())
        frame.insert(3, "p_value", self.p_value.ravel())
        return frame

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        y: Literal["statistic", "theta"] = "statistic",
        level: float = 0.95,
    ) -> "Axes":
        """Draw a line for each K or D, on `ax` or on a new figure.

        The statistic comes with its critical value at `level`, and θ with its pointwise bands.
        With a single threshold, K or D runs along the axis.
        """
        from pmlei._plots.imt import Lines, draw_estimates, draw_statistics

        check_choice("y", y, ("statistic", "theta"))
        level = check_probability("level", level)
        axes = [(self.parameter, self.values), (self._letter.upper(), self.run_parameters)]
        # A grid of one row has the same numbers in the same order as its transpose.
        along, across = axes[::-1] if len(self.values) == 1 else axes
        lines = Lines(along, across, self._name)
        if y == "statistic":
            return draw_statistics(ax, lines, self.statistic, critical_value(level) ** 2, level)
        limits = np.array([fit._limits(level) for fit in self.fits])
        return draw_estimates(ax, lines, self.theta, limits[:, 0], limits[:, 1], level)

    def __repr__(self) -> str:
        rows, columns = self.statistic.shape
        return (
            f"<InformationMatrixTest of {self._letter.upper()}-gaps on {rows} × {columns} points>"
        )

    def _repr_html_(self) -> str:
        title = (
            f"Information matrix test of the {self._letter.upper()}-gaps model, with 95% intervals"
        )
        return html_summary(title, {}, self.notes, self.to_frame().drop(columns="notes"))

    def __str__(self) -> str:
        import pandas as pd

        table = pd.DataFrame(
            self.p_value,
            pd.Index([f"{value:g}" for value in self.values], name=self.parameter),
            pd.Index([f"{value:g}" for value in self.run_parameters], name=self._letter),
        ).to_string(float_format="{:.3f}".format, na_rep="none")
        head = f"Information matrix test of the {self._letter.upper()}-gaps model: p-values"
        return "\n".join([head, table, *format_notes(self.notes)])

    @property
    def _letter(self) -> str:
        return "d" if self.fits[0].method == "dgaps" else "k"
