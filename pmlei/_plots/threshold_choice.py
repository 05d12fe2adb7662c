"""The grid of thresholds and K, with the verdict of the test on each pair."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from pmlei.base import Bools, Floats, axes_or_new, plain_text

_COLOURS = ("#08519c", "#9ecae1", "#fdd9b5", "#eeeeee")
_MOST_TICKS = 10


def draw_choice(
    ax: Axes | None,
    *,
    parameter: str,
    grid: tuple[Sequence[float], Sequence[float]],
    statistic: Floats,
    eligible: Bools,
    bounds: tuple[float, float],
    choice: tuple[float, float, float],
    name: str | None,
) -> Axes:
    ax = axes_or_new(ax, (7.5, 5.0))
    (passing, critical), (threshold, k, theta) = bounds, choice
    verdicts = np.select([~eligible, statistic < passing, statistic < critical], [3, 0, 1], 2)
    thresholds, rows = np.unique(grid[0], return_index=True)
    ks, columns = np.unique(grid[1], return_index=True)
    ax.pcolormesh(
        np.arange(thresholds.size + 1) - 0.5,
        np.arange(ks.size + 1) - 0.5,
        verdicts[np.ix_(rows, columns)].T,
        cmap=ListedColormap(_COLOURS),
        vmin=-0.5,
        vmax=3.5,
        edgecolors="white",
        linewidth=0.4,
    )
    place = thresholds.searchsorted(threshold), ks.searchsorted(k)
    word = "chosen" if (verdicts == 0).any() else "fallback"
    label = f"{word}: {parameter} {threshold:g}, K = {k:g}, θ = {theta:.3f}"
    star = ax.plot(
        *place, "*", color="C3", markeredgecolor="white", markersize=16, clip_on=False, label=label
    )
    for axis, values, most in (
        (ax.xaxis, thresholds, _MOST_TICKS),
        (ax.yaxis, ks, 2 * _MOST_TICKS),
    ):
        ticks = range(0, values.size, -(-values.size // most))
        axis.set_ticks(ticks, [f"{values[tick]:g}" for tick in ticks])
    meanings = (
        f"passes: statistic below {passing:g}",
        "not rejected at 5%",
        "rejected at 5%",
        "too few exceedances or clusters",
    )
    keys = [Patch(color=c, label=text) for c, text in zip(_COLOURS, meanings, strict=True)]
    ax.legend(
        handles=[*star, *keys],
        frameon=False,
        ncols=2,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.13),
    )
    ax.set(
        xlabel="threshold" + ", as a quantile" * (parameter == "quantile"), ylabel="run parameter K"
    )
    ax.spines[:].set_visible(False)
    if name is not None:
        ax.set_title(plain_text(name))
    return ax
