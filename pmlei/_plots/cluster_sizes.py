"""The law of the cluster size, as bars with their intervals."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pmlei.base import Floats, axes_or_new, plain_text, tidy_axes


def draw_cluster_sizes(
    ax: Axes | None,
    probabilities: Floats,
    limits: tuple[Floats, Floats],
    level: float,
    name: str | None,
) -> Axes:
    ax = axes_or_new(ax)
    sizes = np.arange(1, probabilities.size + 1)
    ax.bar(sizes, probabilities, color="C0", alpha=0.45, label="estimate")
    ax.vlines(sizes, *limits, color="C0", label=f"{100 * level:g}% interval")
    ax.axhline(0, color="0.2", linewidth=0.8)
    ax.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    ax.set(xlabel="extremes in a cluster", ylabel="probability", xlim=(0.4, sizes[-1] + 0.6))
    if name is not None:
        ax.set_title(plain_text(name))
    ax.legend(frameon=False)
    tidy_axes(ax)
    return ax
