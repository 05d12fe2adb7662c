"""The estimate and its band against a tuning value, as in Figure 4 of the paper."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from pmlei.base import axes_or_new, plain_text, tidy_axes
from pmlei.base._axes import THETA_LABEL


def draw_path(
    ax: Axes | None,
    *,
    parameter: str,
    values: Sequence[float],
    theta: Sequence[float],
    band: tuple[Sequence[float], Sequence[float]],
    level: float,
    name: str | None,
    log_scale: bool = False,
) -> Axes:
    ax = axes_or_new(ax)
    x, y, low, high = np.array([values, theta, *band])[:, np.argsort(values)]
    (line,) = ax.plot(x, y, marker="." if x.size <= 40 else "", label="estimate")
    label = f"{100 * level:g}% pointwise band"
    ax.fill_between(x, low, high, color=line.get_color(), alpha=0.2, linewidth=0, label=label)
    shown = np.concatenate((y, high, [1.0]))
    ax.set_ylim(0, 1.03 * shown[np.isfinite(shown)].max())
    ax.set(xlabel=parameter.replace("_", " "), ylabel=THETA_LABEL)
    if log_scale:
        ax.set_xscale("log", base=2)
        ax.xaxis.set_major_formatter("{x:,.0f}")
    if name is not None:
        ax.set_title(plain_text(name))
    ax.legend(frameon=False)
    tidy_axes(ax)
    return ax


def mark_choice(ax: Axes, value: float, theta: float, interval: tuple[float, float]) -> None:
    """Show the reported estimate on its path."""
    ax.axvline(value, color="0.35", linestyle=":", linewidth=1)
    ax.vlines(value, *interval, color="C3", linewidth=2)
    ax.plot(value, theta, "o", color="C3", label=f"reported: {theta:.3f}, with its interval")
    ax.legend(frameon=False)
