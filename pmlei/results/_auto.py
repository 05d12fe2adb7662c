"""The result of the estimator that tunes itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from pmlei.base import Floats, Ints
from pmlei.results._estimate import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class FittedPaths(NamedTuple):
    """The points behind an extrapolated estimate, threshold by threshold."""

    block_size: Ints
    exceedances: Ints
    log_theta: Floats
    error: Floats
    """The standard error of `log_theta`."""
    fitted: Floats


@dataclass(frozen=True, kw_only=True, repr=False)
class AutoEstimate(Estimate):
    """An `Estimate` from `estimate`, with what it chose.

    Attributes
    ----------
    block_sizes : tuple of int
        The block sizes behind the estimate.
    block_size : int
        The middle one of them. It gives the estimate only if `block_size` or `horizon` was given.
        Otherwise no single size does, and tables leave it blank.
    horizon : int or None
        The horizon in time steps, if one was given. `theta` is then θ at that horizon.
    """

    block_sizes: tuple[int, ...]
    block_size: int
    horizon: int | None = None
    _name: str | None
    _fitted: FittedPaths | None = field(default=None, compare=False)
    _path: Callable[[int], list["AutoEstimate"]] | None = field(default=None, compare=False)
    """Gives the fits around a block size. Only a plot calls it."""

    def plot(self, ax: "Axes | None" = None, *, level: float = 0.95) -> "Axes":
        """Draw the estimates against the block size, and the reported value with its interval.

        An extrapolated estimate has a path and a fitted curve for each threshold.
        """
        from pmlei._plots.auto import draw_extrapolation
        from pmlei._plots.path import draw_path, mark_choice

        interval = self._limits(level)
        if self._fitted is not None:
            return draw_extrapolation(
                ax, *self._fitted, theta=self.theta, interval=interval, level=level, name=self._name
            )
        fits = self._path(self.block_sizes[0]) if self._path else [self]
        bands = [fit._limits(level) for fit in fits]
        ax = draw_path(
            ax,
            parameter="block_size" if self.horizon is None else "horizon",
            values=[fit.block_sizes[0] for fit in fits],
            theta=[fit.theta for fit in fits],
            band=([low for low, _ in bands], [high for _, high in bands]),
            level=level,
            name=self._name,
            log_scale=True,
        )
        mark_choice(ax, self.block_sizes[0], self.theta, interval)
        return ax

    def _reproducing(self, tuning: str) -> float:
        return super()._reproducing(tuning) if self._fitted is None else math.nan

    def _title(self) -> str:
        if self._fitted is not None:
            return "sliding blocks, extrapolated to long blocks and high thresholds"
        return "Northrop's sliding blocks estimator" + ", at a horizon" * (self.horizon is not None)

    def _settings(self) -> dict[str, str]:
        if self.horizon is not None:
            return {"horizon": f"{self.horizon:,} time steps"}
        if self._fitted is None:
            return {"block size": f"{self.block_size:,}"}
        sizes, counts = self.block_sizes, self._fitted.exceedances
        shares = dict.fromkeys(f"{100 * count / self.n:.2g}%" for count in (counts[0], counts[-1]))
        return {
            "block sizes": f"{sizes[0]:,} to {sizes[-1]:,}, fitted together",
            "thresholds": f"the top {' to '.join(shares)} of the values",
        }
