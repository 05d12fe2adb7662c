"""The result of the estimator that tunes itself."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from pmlei.results._estimate import Estimate
from pmlei.results._uncertainty import Wald

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PathPoint(NamedTuple):
    block_size: int
    theta: float
    relative_error: float


@dataclass(frozen=True, kw_only=True, repr=False)
class AutoEstimate(Estimate):
    """An `Estimate` from `estimate`, with what it chose.

    Attributes
    ----------
    block_sizes : tuple of int
        The block sizes behind the estimate.
    block_size : int
        The block size behind the standard error and the interval.
    """

    block_sizes: tuple[int, ...]
    block_size: int
    _slope: float = 0.0
    _path: tuple[PathPoint, ...]
    _name: str | None

    def plot(self, ax: "Axes | None" = None, *, level: float = 0.95) -> "Axes":
        """Draw the estimate against the block size, with the fitted curve and the choice."""
        from pmlei._plots.path import draw_curve, draw_path, mark_choice

        interval = self._limits(level)
        bands = [Wald(p.theta, p.theta * p.relative_error).limits(level, "log") for p in self._path]
        ax = draw_path(
            ax,
            parameter="block_size",
            values=[point.block_size for point in self._path],
            theta=[point.theta for point in self._path],
            band=([low for low, _ in bands], [high for _, high in bands]),
            level=level,
            name=self._name,
            log_scale=True,
        )
        if len(self.block_sizes) > 1:
            draw_curve(ax, self.block_sizes, self.unclipped_theta, self._slope)
        mark_choice(ax, self.block_size, self.theta, interval)
        return ax

    def _title(self) -> str:
        return "Northrop's sliding blocks estimator" + ", extrapolated" * (
            len(self.block_sizes) > 1
        )

    def _settings(self) -> dict[str, str]:
        if self.block_sizes == (self.block_size,):
            return {"block size": f"{self.block_size:,}"}
        centre = next(p.theta for p in self._path if p.block_size == self.block_size)
        sizes, own = self.block_sizes, self.block_size
        return {
            "block sizes": f"{sizes[0]:,} to {sizes[-1]:,}, chosen from the data",
            "interval from": f"block size {own:,}, around its own estimate {min(centre, 1):.4f}",
        }
