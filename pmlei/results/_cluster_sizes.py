"""The estimated law of the cluster size."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pmlei.base import Floats, Ints, Note, check_probability, json_ready
from pmlei.base._display import count_of_warnings
from pmlei.results._tabulated import Tabulated
from pmlei.results._uncertainty import critical_value

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ClusterSizes(Tabulated):
    """The law of the number of extremes in a cluster, from `cluster_sizes`.

    Attributes
    ----------
    probabilities : ndarray
        π(1), π(2), … as estimated. They are not made to be positive or to sum to 1.
    se : ndarray
        Their standard errors.
    sizes : ndarray of int
        1, 2, …
    n : int
        The number of observed values.
    block_size, n_blocks, blocks, notes
        As for `pml`.
    """

    probabilities: Floats
    se: Floats
    n: int
    block_size: int
    n_blocks: int
    blocks: str
    notes: tuple[Note, ...]
    _name: str | None = None

    @property
    def sizes(self) -> Ints:
        return np.arange(1, self.probabilities.size + 1)

    def confidence_interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """The lower and upper limits for each size. Like the estimates, they are not clipped."""
        reach = critical_value(check_probability("level", level), self.n_blocks - 1) * self.se
        return self.probabilities - reach, self.probabilities + reach

    def to_frame(self, level: float = 0.95) -> Any:
        """A DataFrame with a row for each size: `probability`, `se`, `low` and `high`."""
        import pandas as pd

        return pd.DataFrame(self._columns(level)).set_index("size")

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The columns of `to_frame` as lists, with the settings and notes, ready for JSON."""
        own = {name: getattr(self, name) for name in ("n", "block_size", "n_blocks", "blocks")}
        return dict(json_ready(self._columns(level) | own | {"level": level, "notes": self.notes}))

    def plot(self, ax: "Axes | None" = None, *, level: float = 0.95) -> "Axes":
        """Draw a bar for each size with its interval, on `ax` or on a new figure."""
        from pmlei._plots.cluster_sizes import draw_cluster_sizes

        limits = self.confidence_interval(level)
        return draw_cluster_sizes(ax, self.probabilities, limits, level, self._name)

    def __repr__(self) -> str:
        low, high = self.confidence_interval()
        return (
            f"<ClusterSizes up to {self.sizes[-1]}: π(1)={self.probabilities[0]:.4g}, "
            f"95% interval {low[0]:.4g} to {high[0]:.4g}{count_of_warnings(self.notes)}>"
        )

    def _columns(self, level: float) -> dict[str, Any]:
        low, high = self.confidence_interval(level)
        estimates = {"probability": self.probabilities, "se": self.se}
        return {"size": self.sizes, **estimates, "low": low, "high": high}

    def _heading(self) -> tuple[str, dict[str, str]]:
        return f"Cluster sizes from {self.blocks} blocks, with 95% intervals", {
            "n": f"{self.n:,}",
            "block size": f"{self.block_size:,} ({self.n_blocks:,} blocks)",
            "sum of those shown": f"{self.probabilities.sum():.4f}",
        }
