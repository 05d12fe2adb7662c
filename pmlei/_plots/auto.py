"""The paths behind `estimate`, the curve fitted to them, and the value that it leads to."""

from statistics import NormalDist
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pmlei.base import Floats, Ints, axes_or_new, plain_text, tidy_axes
from pmlei.base._axes import THETA_LABEL


def draw_extrapolation(
    ax: Axes | None,
    block_size: Ints,
    exceedances: Ints,
    log_theta: Floats,
    error: Floats,
    fitted: Floats,
    *,
    theta: float,
    interval: tuple[float, float],
    level: float,
    name: str | None,
) -> Axes:
    """The points come threshold by threshold, from the lowest up."""
    ax = axes_or_new(ax)
    # At each size the lowest threshold is the most precise, and carries the most weight.
    sizes, best = np.unique(block_size, return_index=True)
    legend: dict[str, Any] = {}
    for count in np.unique(exceedances):
        own = np.flatnonzero(exceedances == count)
        (legend["a path for each threshold"],) = ax.plot(
            block_size[own], np.exp(log_theta[own]), color="0.7", linewidth=0.7, zorder=1
        )
        # No line joins two thresholds, since a jump between them would pass for a plateau.
        if (leading := np.intersect1d(own, best)).size:
            steps = own[own >= leading[0] - 1]
            ax.plot(block_size[steps], np.exp(log_theta[steps]), color="C0", gid="path")
    path = np.exp(log_theta[best])
    factor = np.exp(-NormalDist().inv_cdf((1 - level) / 2) * error[best])
    top = 1.05 * max(np.exp(log_theta).max(), interval[1], np.median(path * factor))
    ax.vlines(sizes, path / factor, path * factor, color="C0", alpha=0.3, linewidth=3, gid="bars")
    label = f"most precise at each size, {100 * level:g}% bars"
    (legend[label],) = ax.plot(sizes, path, "o", color="C0", markersize=4, gid="points")

    # The limit stands to the right of every block size, since none of them gives it.
    limit = sizes[-1] * max(2.0, (sizes[-1] / sizes[0]) ** 0.2)
    curve = np.exp(fitted[best])
    (legend["fitted curve"],) = ax.plot(sizes, curve, "--", color="C3", gid="fit")
    ax.plot([sizes[-1], limit], [curve[-1], theta], ":", color="C3")
    ax.vlines(limit, *interval, color="C3", linewidth=2, gid="interval")
    label = f"reported: {theta:.3f}, with its interval"
    (legend[label],) = ax.plot(limit, theta, "o", color="C3", gid="estimate")

    ax.set_xscale("log", base=2)
    shown = sizes[:: 1 + sizes.size // 11]
    ax.set_xticks([*shown, limit], [*(f"{size:,}" for size in shown), "limit"])
    # The legend gets a strip of its own above the data.
    ax.set(xlabel="block size", ylabel=THETA_LABEL, ylim=(0, 1.17 * top))
    if name is not None:
        ax.set_title(plain_text(name))
    style: dict[str, Any] = {"ncols": 2, "edgecolor": "none", "framealpha": 1, "fontsize": "small"}
    ax.legend(legend.values(), legend.keys(), loc="upper center", borderaxespad=0, **style)
    tidy_axes(ax)
    return ax
