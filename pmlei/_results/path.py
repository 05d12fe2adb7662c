"""Estimates along a grid of tuning values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pmlei._errors import Note, PmleiWarning
from pmlei._results.estimate import Estimate, format_note

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False)
class EstimatePath:
    """Estimates of θ against a tuning value.

    Attributes
    ----------
    parameter : str
        What varies: "block_size" or "quantile".
    values : tuple
        Its values, in the order given.
    fits : tuple of Estimate
        The estimate at each value.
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

    def to_frame(self, level: float = 0.95, *, method: str | None = None) -> Any:
        """A DataFrame with a row for each value: `theta`, `se`, `low`, `high` and `notes`.

        `level` and `method` are those of `Estimate.confidence_interval`.
        """
        import pandas as pd

        low, high = self._band(level, method)
        return pd.DataFrame(
            {
                self.parameter: self.values,
                "theta": [fit.theta for fit in self.fits],
                "se": [fit.se for fit in self.fits],
                "low": low,
                "high": high,
                **{name: [getattr(fit, name) for fit in self.fits] for name in self._columns},
                "notes": [" ".join(fit.notes) for fit in self.fits],
            }
        )

    def plot(
        self, ax: "Axes | None" = None, *, level: float = 0.95, method: str | None = None
    ) -> "Axes":
        """Draw the estimates and their pointwise band, on `ax` or on a new figure."""
        from pmlei._plots.path import draw_path

        return draw_path(
            ax,
            parameter=self.parameter,
            values=self.values,
            theta=[fit.theta for fit in self.fits],
            band=self._band(level, method),
            level=level,
            name=self._name,
        )

    def __repr__(self) -> str:
        return f"<EstimatePath over {len(self.values)} values of {self.parameter}>"

    def __str__(self) -> str:
        frame = self.to_frame().drop(columns="notes")
        table = frame.to_string(index=False, float_format="{:.4f}".format, na_rep="none")
        return "\n".join([table, *map(format_note, self.notes)])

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
