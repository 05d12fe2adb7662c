"""The information matrix test, and the estimates, over a grid of thresholds and K or D."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.typing import ColorType

from pmlei.base import Floats, axes_or_new, plain_text, tidy_axes
from pmlei.base._axes import THETA_LABEL

_LINEAR_UP_TO = 10


class Lines(NamedTuple):
    """The name and values of what runs along the axis, and of what tells the lines apart."""

    along: tuple[str, Sequence[float]]
    across: tuple[str, Sequence[float]]
    title: str | None


def draw_statistics(
    ax: Axes | None, lines: Lines, statistic: Floats, critical: float, level: float
) -> Axes:
    ax = axes_or_new(ax)
    _draw_lines(ax, lines, statistic)
    label = f"{100 * (1 - level):.3g}% critical value"
    ax.axhline(critical, color="0.2", linestyle="--", linewidth=1, label=label)
    top = 1.2 * max(np.fmax.reduce(statistic, axis=None, initial=0), critical)
    name = "information matrix test statistic"
    # Rejected models reach the hundreds, which would flatten the part that matters.
    if top > 2 * _LINEAR_UP_TO:
        ax.set_yscale("symlog", linthresh=_LINEAR_UP_TO, linscale=2)
        ticks = [0, 2, 4, 6, 8, *(step * 10**power for power in range(1, 7) for step in (1, 3))]
        ax.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
        ax.axhspan(_LINEAR_UP_TO, top, color="0.94", zorder=0)
        name += f"\n(logarithmic above {_LINEAR_UP_TO}, where shaded)"
    ax.set(ylim=(0, top), ylabel=name)
    return _finish(ax, lines)


def draw_estimates(
    ax: Axes | None, lines: Lines, theta: Floats, low: Floats, high: Floats, level: float
) -> Axes:
    ax = axes_or_new(ax)
    colours = _draw_lines(ax, lines, theta)
    for colour, lower, upper in zip(colours, _rows(lines, low), _rows(lines, high), strict=True):
        ax.fill_between(
            np.sort(lines.along[1]), lower, upper, color=colour, alpha=0.12, linewidth=0
        )
    ax.set(ylim=(0, 1.03), ylabel=f"{THETA_LABEL}, with {100 * level:g}% pointwise bands")
    return _finish(ax, lines)


def _rows(lines: Lines, grid: Floats) -> Floats:
    """A row for each line, in the order of the axis."""
    places = lines.along[1]
    return np.reshape(grid, (len(places), -1))[np.argsort(places)].T


def _draw_lines(ax: Axes, lines: Lines, grid: Floats) -> list[ColorType]:
    name, values = lines.across
    drawn = [
        ax.plot(np.sort(lines.along[1]), row, marker=".", label=f"{name} = {value:g}")[0]
        for value, row in zip(values, _rows(lines, grid), strict=True)
    ]
    return [line.get_color() for line in drawn]


def _finish(ax: Axes, lines: Lines) -> Axes:
    ax.set_xlabel(lines.along[0])
    if lines.title is not None:
        ax.set_title(plain_text(lines.title))
    ax.legend(frameon=False)
    tidy_axes(ax)
    return ax
