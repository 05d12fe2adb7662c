"""Return levels against the period and the threshold, and the quantile plot."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from pmlei._plots.many import draw_many
from pmlei.base import Floats, axes_or_new, plain_text, tidy_axes

Pair = tuple[Floats, Floats]
# A band may reach this many times the range of the estimates past them, before it is cut off.
_ROOM = 1.5


def four_axes() -> tuple[Figure, list[Axes]]:
    figure, axes = plt.subplots(2, 2, figsize=(10.5, 7.4), layout="constrained")
    axes[1, 1].sharex(axes[0, 1])
    return figure, list(axes.flat)


def draw_levels(
    ax: Axes | None,
    *,
    curve: Pair,
    band: Sequence[Floats],
    peaks: Pair,
    naive: Pair,
    level: float,
    name: str | None,
) -> Axes:
    ax = axes_or_new(ax)
    ax.plot(*curve, color="C0", label="fitted")
    _draw_band(ax, curve[0], band, np.concatenate((curve[1], peaks[1], naive[1])), level)
    ax.plot(*peaks, "o", color="0.15", markersize=3, label="cluster peaks")
    ax.plot(*naive, "x", color="C3", label="ignoring clusters")
    ax.set(xscale="log", xlabel="return period in years", ylabel="return level")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if curve[0][-1] < 2000 else (1,)))
    ax.xaxis.set_major_formatter("{x:,g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    if name is not None:
        ax.set_title(plain_text(name))
    return _finished(ax)


def draw_quantiles(
    ax: Axes | None,
    fitted: Floats,
    observed: Floats,
    band: Sequence[Floats],
    level: float,
    what: str,
) -> Axes:
    ax = axes_or_new(ax)
    ax.plot(fitted, fitted, color="C0", label="fitted")
    _draw_band(ax, fitted, np.sort(band, axis=0), np.concatenate((fitted, observed)), level)
    ax.plot(fitted, observed, "o", color="0.15", markersize=3, label=what)
    ax.set(xlabel="generalised Pareto quantile", ylabel="observed")
    return _finished(ax)


def draw_thresholds(
    axes: Sequence[Axes] | None, path: Any, reach: Any, chosen: float, period: float, level: float
) -> tuple[Axes, Axes]:
    """`reach` is half the width of the shape's band."""
    if axes is None:
        axes = plt.subplots(2, sharex=True, figsize=(7, 6), layout="constrained")[1]
    path = path.assign(reach=reach).dropna(subset="threshold").sort_values("threshold")
    top, bottom = axes
    shapes = path["shape"] - path["reach"], path["shape"] + path["reach"]
    panels = (
        (top, "return_level", (path["low"], path["high"]), f"{period:,g}-year level"),
        (bottom, "shape", shapes, "shape ξ"),
    )
    for ax, column, band, label in panels:
        ax.plot(path["threshold"], path[column], ".-", color="C0", label="estimate")
        _draw_band(ax, path["threshold"], band, _with_margin(path[column], band), level)
        ax.axvline(chosen, color="0.35", linestyle=":", label="threshold of the fit")
        ax.set(xlabel="threshold", ylabel=label)
        _finished(ax)
    return top, bottom


def draw_many_levels(ax: Axes | None, results: Any) -> Axes:
    """The level for the longest period, of each series that has one."""
    period = results.index.get_level_values("period").max()
    rows = results.xs(period, level="period").dropna(subset="return_level")
    band = rows["low"], rows["high"]
    low, high = _view(_with_margin(rows["return_level"], band), band)
    limits = {
        "low": rows["low"].fillna(low).clip(low),
        "high": rows["high"].fillna(high).clip(upper=high),
    }
    ax = draw_many(ax, rows.assign(theta=rows["return_level"], **limits))
    ax.set(xlim=(low, high), xlabel=f"{period:,g}-year level")
    return ax


def _draw_band(ax: Axes, x: Floats, band: Any, shown: Floats, level: float) -> None:
    """A band that runs off the axes where it is unbounded, or would dwarf what is `shown`."""
    bottom, top = _view(shown, band)
    # Cut far outside the axes, the band keeps its slope where it leaves them.
    low, high = np.array(band, float).clip(*_padded(np.array([bottom, top]), 100))
    label = f"{100 * level:g}% pointwise band"
    ax.fill_between(x, low, high, color="C0", alpha=0.2, linewidth=0, label=label)
    ax.set_ylim(bottom, top)


def _view(shown: Floats, band: Any) -> tuple[float, float]:
    shown, limits = shown[np.isfinite(shown)], np.ravel(band).astype(float)
    return _padded(np.append(shown, limits[~np.isnan(limits)].clip(*_padded(shown, _ROOM))), 0.04)


def _with_margin(estimates: Any, band: Any) -> Floats:
    """Each way by the usual distance to the nearer limit, since the farther can be enormous."""
    nearer = np.fmin(estimates - band[0], band[1] - estimates)
    margin = nearer[np.isfinite(nearer)].median() if np.isfinite(nearer).any() else 0.0
    return np.concatenate((estimates - margin, estimates + margin))


def _padded(values: Floats, share: float) -> tuple[float, float]:
    margin = share * (np.ptp(values) or abs(values[0]) or 1)
    return values.min() - margin, values.max() + margin


def _finished(ax: Axes) -> Axes:
    ax.legend(frameon=False, fontsize="small")
    tidy_axes(ax)
    return ax
