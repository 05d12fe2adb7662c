"""The extremogram, over its band for independence."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pmlei.base import Floats, axes_or_new, plain_text, tidy_axes

_MOST_MARKERS = 40


def draw_extremogram(
    ax: Axes | None, columns: Mapping[str, Floats], level: float, name: str | None
) -> Axes:
    ax = axes_or_new(ax)
    lags, percent = columns["lag"], f"{100 * level:g}%"
    interval = lags, columns["low"], columns["high"]
    if lags.size <= _MOST_MARKERS:
        ax.plot(lags, columns["value"], "o", color="C0", markersize=4, label="estimate")
        ax.vlines(*interval, color="C0", alpha=0.6, label=f"{percent} interval")
    else:
        ax.plot(lags, columns["value"], color="C0", label="estimate")
        ax.fill_between(*interval, color="C0", alpha=0.2, linewidth=0, label=f"{percent} interval")
    edges = np.add.outer(lags, [-0.5, 0.5]).ravel()
    band = columns["band_low"].repeat(2), columns["band_high"].repeat(2)
    label = f"{percent} band for independence"
    ax.fill_between(edges, *band, color="0.8", linewidth=0, zorder=0, label=label)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    # The room at the top is for the legend.
    top = 1.4 * np.fmax.reduce(np.append(columns["high"], band[1]), initial=0.01)
    ax.set(xlim=edges[[0, -1]], ylim=(0, min(top, 1.03)))
    ax.set(xlabel="lag, in time steps", ylabel="P(exceedance at the lag | exceedance)")
    if name is not None:
        ax.set_title(plain_text(name))
    ax.legend(frameon=False)
    tidy_axes(ax)
    return ax
