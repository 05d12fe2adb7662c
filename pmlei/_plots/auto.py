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
    sizes, lowest = np.unique(block_size, return_index=True)
    path, reach = log_theta[lowest], -NormalDist().inv_cdf((1 - level) / 2) * error[lowest]
    label = f"estimates, with a {100 * level:g}% pointwise band"
    (line,) = ax.plot(sizes, np.exp(path), color="C0", marker="o", markersize=4, gid="path")
    low, high = np.exp(path - reach), np.exp(path + reach)
    band = ax.fill_between(sizes, low, high, color="C0", alpha=0.15, linewidth=0)
    legend: dict[str, Any] = {label: (band, line)}
    for count in np.unique(exceedances)[:-1]:
        own = exceedances == count
        (legend["the same at higher thresholds"],) = ax.plot(
            block_size[own], np.exp(log_theta[own]), color="0.7", linewidth=0.7, zorder=1
        )
    (legend["fitted curve"],) = ax.plot(sizes, np.exp(fitted[lowest]), "--", color="C3", gid="fit")

    # The limit stands to the right of every block size, since none of them gives it.
    limit = sizes[-1] * max(2.0, (sizes[-1] / sizes[0]) ** 0.2)
    ax.axhline(theta, color="C3", linewidth=0.6)
    ax.vlines(limit, *interval, color="C3", linewidth=2, gid="interval")
    label = f"reported: {theta:.3f}, with its interval"
    (legend[label],) = ax.plot(limit, theta, "o", color="C3", gid="estimate")
    ax.set_xscale("log", base=2)
    shown = sizes[:: 1 + sizes.size // 11]
    ax.set_xticks([*shown, limit], [*(f"{size:,}" for size in shown), "limit"])
    top = max(np.exp(log_theta).max(), interval[1], np.median(high))
    is_high = min(path.min(), np.log(interval[0])) > np.log(0.4 * top)
    ax.set(xlabel="block size", ylabel=THETA_LABEL, ylim=(0, (1.08 if is_high else 1.3) * top))
    if name is not None:
        ax.set_title(plain_text(name))
    place: Any = "lower left" if is_high else "upper right"
    ax.legend(legend.values(), legend.keys(), loc=place, frameon=False, fontsize="small")
    tidy_axes(ax)
    return ax
