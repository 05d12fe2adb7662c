"""Simulated values as multiples of the theory's."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pmlei.base import axes_or_new, plain_text, tidy_axes


def draw_verification(
    ax: Axes | None, frame: Any, *, title: str, block_size: int, failed: bool
) -> Axes:
    ax = axes_or_new(ax)
    ax.use_sticky_edges = False
    ratio = frame.drop(columns="passed").astype(float).div(frame["theory"], axis=0)
    rows, passed = np.arange(len(frame)), frame["passed"].to_numpy()
    ax.axvline(1, color="black", linewidth=1.2, label="theory")
    width = ratio["high"] - ratio["low"]
    ax.barh(rows, width, 0.55, ratio["low"], color="0.87", label="where the limit may lie")
    outside = ("C3", "disagrees") if failed else ("C1", "undecided")
    for chosen, colour, label in ((passed, "C0", "agrees"), (~passed, *outside)):
        if chosen.any():
            ax.errorbar(
                ratio["simulated"][chosen],
                rows[chosen],
                xerr=2 * ratio["standard_error"][chosen],
                fmt="o",
                color=colour,
                capsize=3,
                label=f"b = {block_size}, ± 2 s.e.: {label}",
            )
    shorter = f"b = {block_size // 4}"
    ax.plot(ratio["shorter_blocks"], rows - 0.17, "v", color="0.3", fillstyle="none", label=shorter)
    ax.set_yticks(rows, frame.index)
    ax.set(xlabel="simulated / theory", ylim=(len(frame) + 0.4, -0.6))
    ax.set_title(plain_text(title), fontsize="medium", wrap=True)
    ax.legend(ncols=3, loc="lower center", fontsize="x-small", framealpha=1, edgecolor="none")
    tidy_axes(ax)
    return ax
