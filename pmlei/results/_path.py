"""Estimates along a grid of tuning values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pmlei.base import ArgumentError, Floats, Note, PmleiWarning, format_notes, html_summary
from pmlei.base._display import count_of_warnings
from pmlei.results._estimate import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False)
class EstimatePath:
    """Estimates of θ against a tuning value.

    Attributes
    ----------
    parameter : str
        What varies: "block_size", "quantile" or "threshold".
    values : tuple
        Its values, in the order given.
    theta : ndarray
        The estimate at each value.
    fits : tuple of Estimate
        The whole fit at each value.
    notes : tuple of str
        One note for each kind of warning, saying at which values it arose.
    """

    parameter: str
    values: tuple[float, ...]
    fits: tuple[Estimate, ...]
    notes: tuple[Note, ...]
    _name: str | None = None
    _columns: tuple[str, ...] = ()
    """Attributes of the fits that the table shows beside the estimate."""

    @property
    def theta(self) -> Floats:
        return np.array([fit.theta for fit in self.fits])

    def to_frame(self, level: float = 0.95, *, method: str | None = None) -> Any:
        """A DataFrame with a row for each value: `theta`, `se`, `low`, `high` and `notes`.

        `level` and `method` are those of `Estimate.confidence_interval`.
        """
        import pandas as pd

        low, high = self._band(level, method)
        return pd.DataFrame(
            {
                self.parameter: self.values,
                "theta": self.theta,
                "se": [fit.se for fit in self.fits],
                "low": low,
                "high": high,
                **{name: [getattr(fit, name) for fit in self.fits] for name in self._columns},
                "notes": [" ".join(fit.notes) for fit in self.fits],
            }
        )

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        level: float = 0.95,
        method: str | None = None,
        mark: Estimate | None = None,
    ) -> "Axes":
        """Draw the estimates and their pointwise band, on `ax` or on a new figure.

        `mark` is a fit of the same method to point out, with its interval.
        """
        from pmlei._plots.path import draw_path, mark_choice

        fits = dict(zip(self.values, self.fits, strict=True))
        if mark is not None:
            fits[self._place_of(mark)] = mark
        path = replace(self, values=tuple(fits), fits=tuple(fits.values()))
        ax = draw_path(
            ax,
            parameter=self.parameter,
            values=path.values,
            theta=path.theta.tolist(),
            band=path._band(level, method),
            level=level,
            name=self._name,
        )
        if mark is not None:
            mark_choice(ax, self._place_of(mark), mark.theta, mark._limits(level, method))
        return ax

    def _place_of(self, fit: Any) -> float:
        place = getattr(fit, self.parameter, None)
        if place is None and self.parameter == "quantile" and hasattr(fit, "n_exceedances"):
            place = 1 - fit.n_exceedances / fit.n
        if place is None:
            raise ArgumentError.of("mark", f"must be a fit that has a {self.parameter}")
        return float(place)

    def __repr__(self) -> str:
        return (
            f"<EstimatePath over {len(self.values)} values of {self.parameter}: theta from "
            f"{self.theta.min():.4g} to {self.theta.max():.4g}{count_of_warnings(self.notes)}>"
        )

    def _repr_html_(self) -> str:
        title = f"Extremal index by {self.fits[0].method}, with 95% intervals"
        return html_summary(title, {}, self.notes, self.to_frame().drop(columns="notes"))

    def __str__(self) -> str:
        frame = self.to_frame().drop(columns="notes")
        table = frame.to_string(index=False, float_format="{:.4f}".format, na_rep="none")
        return "\n".join([table, *format_notes(self.notes)])

    def _band(self, level: float, method: str | None) -> tuple[list[float], list[float]]:
        limits = [fit._limits(level, method) for fit in self.fits]
        return [low for low, _ in limits], [high for _, high in limits]


def merge_notes(
    shared: tuple[Note, ...], parameter: str, values: Sequence[float], fits: Iterable[Estimate]
) -> tuple[Note, ...]:
    """The notes on the data, then each kind of warning once, so a long path stays readable."""
    found: dict[type[PmleiWarning], list[tuple[float, Note]]] = {}
    for value, fit in zip(values, fits, strict=True):
        for note in fit.notes:
            if note.warning is not None and note not in shared:
                found.setdefault(note.warning, []).append((value, note))
    merged = []
    for warning, cases in found.items():
        (value, note), others = cases[0], len(cases) - 1
        more = f" (and {others} more, to {cases[-1][0]:g})" if others else ""
        merged.append(Note(f"At {parameter} = {value:g}{more}: {note}", warning))
    return (*shared, *merged)
