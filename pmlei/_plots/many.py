"""Many estimates with their intervals, in the order of the paper's table of 20 markets."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pmlei._plots.methods import draw_methods
from pmlei.base import axes_or_new, plain_text, tidy_axes
from pmlei.base._axes import FIGURE_SIZE, THETA_LABEL
from pmlei.base._display import row_name

_MOST_NAMES = 60


def figure_size(count: int) -> tuple[float, float]:
    return FIGURE_SIZE if count > _MOST_NAMES else (FIGURE_SIZE[0], 1.4 + 0.24 * count)


def draw_many(ax: Axes | None, results: Any) -> Axes:
    records = {record["method"]: record for record in results.attrs.get("estimates", ())}
    if len(results) and all(name in records for name in results.index):
        return draw_methods(ax, results, records)
    ax = axes_or_new(ax, figure_size(len(results)))
    ordered = results.sort_values("theta", na_position="first", kind="stable")
    places, named = np.arange(len(ordered)), len(ordered) <= _MOST_NAMES
    ax.hlines(places, ordered["low"], ordered["high"], alpha=0.6 if named else 0.2)
    ax.plot(
        ordered["theta"], places, "o", color="C0" if named else "k", markersize=5 if named else 1
    )
    failed = places[ordered["theta"].isna()]
    if named:
        ax.set_yticks(places, [plain_text(row_name(key)) for key in ordered.index])
        for place in failed:
            ax.text(0.01, place, "no estimate", color="0.4", verticalalignment="center")
    else:
        ax.set_ylabel(f"series, sorted by estimate ({failed.size:,} have none)")
    ax.set_xlim(0, 1.02 * np.nanmax([1, *ordered["theta"], *ordered["high"]]))
    ax.set(xlabel=THETA_LABEL, ylim=(-0.7, len(ordered) - 0.3))
    tidy_axes(ax)
    return ax
