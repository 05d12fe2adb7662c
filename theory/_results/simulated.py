"""The result of `asymptotic_variance` for a law from a simulator."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from theory._results.variance import AsymptoticVariance

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False)
class SimulatedVariance(AsymptoticVariance):
    """An `AsymptoticVariance` from simulated series, with these further attributes.

    Attributes
    ----------
    settled : bool
        Whether θ has stopped drifting with the block size. If so, `errors` allows for Monte Carlo
        error and for the drift that may remain. If not, the values are those of the longest
        blocks and no limit: θ may be anywhere in [0, 1], and the other `errors` are infinite.
    block_size : int
        The size at which the values were read.
    """

    settled: bool
    block_size: int
    _ladder: Mapping[str, list[float]]

    def to_frame(self) -> Any:
        """For each block size: `theta`, `disjoint` and `sliding`, and their standard errors."""
        import pandas as pd

        return pd.DataFrame(self._ladder).set_index("block_size")

    def to_dict(self) -> dict[str, Any]:
        """As for `AsymptoticVariance`, with `settled`, `block_size` and the ladder."""
        own = {"settled": self.settled, "block_size": self.block_size, "ladder": dict(self._ladder)}
        return super().to_dict() | own

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw θ and the variances against the block size, with their limits if they settled."""
        from theory._plots.blocks import draw_ladder

        names = ("theta", "disjoint", "sliding") if self.settled else ()
        limits = {name: (getattr(self, name), self.errors[name]) for name in names}
        title = f"{self.law}: {'settled' if self.settled else 'not settled'}"
        return draw_ladder(ax, self.to_frame(), limits, title)

    def __repr__(self) -> str:
        return super().__repr__()[:-1] + ("" if self.settled else ", not settled") + ">"

    def _shown(self, key: str) -> str:
        if self.settled:
            return super()._shown(key)
        assert self.standard_errors
        value, error = getattr(self, key), self.standard_errors[key]
        return (
            f"no limit found; {value:.3g} at b = {self.block_size:,} (standard error {error:.2g})"
        )

    def _latex_value(self, key: str) -> str:
        if self.settled:
            return super()._latex_value(key)
        return (
            rf"{getattr(self, key):.3g} \text{{ at }} b = {self.block_size} \text{{, not settled}}"
        )
