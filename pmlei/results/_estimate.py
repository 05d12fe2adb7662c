"""What every estimator returns."""

import math
from dataclasses import dataclass, field, fields
from typing import Any

from pmlei.base import (
    ArgumentError,
    Note,
    VarianceWarning,
    check_probability,
    html_summary,
    json_ready,
    text_summary,
    warn_of,
)
from pmlei.base._display import count_of_warnings
from pmlei.results._uncertainty import Uncertainty


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate:
    """An estimate of the extremal index. Each estimator adds its own settings as attributes.

    Attributes
    ----------
    theta : float
        The estimate.
    se : float
        Its standard error. It is NaN only where `notes` says why.
    unclipped_theta : float
        The estimate before clipping to [0, 1].
    clipped : bool
        Whether clipping changed it.
    n : int
        The number of observed values.
    method : str
        The name of the function that made it.
    notes : tuple of str
        What was assumed or went amiss, including the text of every warning.
    """

    method: str
    unclipped_theta: float
    n: int
    clip: bool = True
    _notes: tuple[Note, ...] = ()
    _uncertainty: Uncertainty = field(compare=False)

    @property
    def theta(self) -> float:
        return self._clip(self.unclipped_theta)

    @property
    def se(self) -> float:
        return self._uncertainty.se

    @property
    def clipped(self) -> bool:
        return self.clip and not 0 <= self.unclipped_theta <= 1

    @property
    def notes(self) -> tuple[Note, ...]:
        if not self.clipped:
            return self._notes
        clipping = f"The estimate was clipped to {self.theta:g} from {self.unclipped_theta:.4f}."
        return (*self._notes, Note(clipping))

    def confidence_interval(
        self, level: float = 0.95, *, method: str | None = None
    ) -> tuple[float, float]:
        """A two-sided interval for θ, clipped to [0, 1] if the estimate is.

        Parameters
        ----------
        level : float
            The confidence level.
        method : str, optional
            The kind of interval. Each estimator documents its own kinds and its default.

        Returns
        -------
        low, high : float
            Both are NaN, with a `VarianceWarning`, where no such interval exists.
        """
        low, high = self._limits(level, method)
        if math.isnan(low):
            cause = "no standard error" if math.isnan(self.se) else "no positive value"
            warn_of([Note(f"There is no interval: the estimate has {cause}.", VarianceWarning)])
        return low, high

    def to_dict(self, level: float = 0.95, *, method: str | None = None) -> dict[str, Any]:
        """The result as plain values, ready for JSON: None stands for NaN and infinity.

        `level` and `method` are those of `confidence_interval`.
        """
        low, high = self._limits(level, method)
        head = {"theta": self.theta, "se": self.se, "low": low, "high": high, "level": level}
        own = {f.name: getattr(self, f.name) for f in fields(self) if not f.name.startswith("_")}
        kind = method or self._uncertainty.methods[0]
        tail = {"clipped": self.clipped, "notes": self.notes, "interval": kind}
        return dict(json_ready(head | own | tail))

    def summary(self, level: float = 0.95, *, method: str | None = None) -> str:
        """What `print` shows, with the interval that `confidence_interval` would give."""
        return text_summary(*self._description(level, method))

    def __repr__(self) -> str:
        low, high = self._limits(0.95)
        interval = "none" if math.isnan(low) else f"{low:.4g} to {high:.4g}"
        return (
            f"<{type(self).__name__} {self.method}: theta={self.theta:.6g}, "
            f"95% interval {interval}, n={self.n}{count_of_warnings(self.notes)}>"
        )

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return html_summary(*self._description(0.95, None))

    def _description(
        self, level: float, method: str | None
    ) -> tuple[str, dict[str, str], tuple[Note, ...]]:
        low, high = self._limits(level, method)
        kind = method or self._uncertainty.methods[0]
        rows = {
            "theta": f"{self.theta:.4f}",
            "standard error": "none" if math.isnan(self.se) else f"{self.se:.4f}",
            f"{100 * level:g}% interval": (
                "none" if math.isnan(low) else f"{low:.4f} to {high:.4f} ({kind})"
            ),
            "n": f"{self.n:,}",
            **self._settings(),
        }
        return f"Extremal index: {self._title()}", rows, self.notes

    def _reproducing(self, tuning: str) -> float:
        """The "block_size" or "threshold" that gives this estimate, for tables. NaN if none."""
        return getattr(self, tuning, math.nan)

    def _title(self) -> str:
        return self.method

    def _settings(self) -> dict[str, str]:
        """The estimator's own rows of the printed summary."""
        return {}

    def _limits(self, level: float, method: str | None = None) -> tuple[float, float]:
        methods = self._uncertainty.methods
        method = methods[0] if method is None else method
        if method not in methods:
            kinds = ", ".join(map(repr, methods))
            raise ArgumentError(
                f"the kind of interval must be one of {kinds} for {self.method}, got {method!r}",
                argument="method",
            )
        low, high = self._uncertainty.limits(check_probability("level", level), method)
        return self._clip(low), self._clip(high)

    def _clip(self, value: float) -> float:
        return min(max(value, 0.0), 1.0) if self.clip else value
