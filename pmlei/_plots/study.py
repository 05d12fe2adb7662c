"""A study's statistic against the tuning value, as in Figures 2 and 3 of the paper."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pmlei.base import InputError, check_choice, plain_text, tidy_axes


class _Axis(NamedTuple):
    label: str
    logarithmic: bool = False
    target: float | None = None


_AXES = {
    "mse": _Axis("mean squared error", logarithmic=True),
    "unclipped_mse": _Axis("mean squared error before clipping", logarithmic=True),
    "bias": _Axis("bias", target=0),
    "squared_bias": _Axis("squared bias", logarithmic=True),
    "variance": _Axis("variance", logarithmic=True),
    "coverage": _Axis("coverage"),
    "width": _Axis("mean width of the interval"),
    "variance_bias": _Axis("E[se² / Var] − 1", target=0),
    "variance_mse": _Axis("E[(se² / Var − 1)²]", logarithmic=True),
}
_MARKERS = "os^vDP<>*"
_PANEL = (3.3, 2.5)
_DECADES = 5


def check_drawable(frame: Any, statistic: str) -> None:
    check_choice("statistic", statistic, _AXES)
    if _rows_with(frame, statistic).empty:
        raise InputError(f"there is nothing to draw: no estimator has a value of {statistic}")


def draw_each(
    frame: Any, statistics: Iterable[str] = _AXES, **options: Any
) -> Iterator[tuple[str, Figure]]:
    """An offscreen figure for each of the statistics that the study has values of."""
    for statistic in statistics:
        if not _rows_with(frame, statistic).empty:
            yield statistic, draw_study(Figure(), frame, statistic, **options)


def draw_study(
    figure: Figure, frame: Any, statistic: str, *, level: float, x_label: str = "tuning value"
) -> Figure:
    """A panel for each model and a curve for each estimator, from a study's table."""
    rows = _rows_with(frame, statistic)
    axis = _AXES[statistic]._replace(target=level) if statistic == "coverage" else _AXES[statistic]
    styles: dict[str, dict[str, Any]] = {
        name: {"color": f"C{i % 10}", "marker": _MARKERS[i % len(_MARKERS)], "markersize": 3.5}
        for i, name in enumerate(rows["estimator"].unique())
    }
    panels = rows.groupby(["model", "theta"], sort=False)
    columns = len(panels) if len(panels) <= 3 else min(4, math.ceil(math.sqrt(len(panels))))
    lines = math.ceil(len(panels) / columns)
    figure.set_size_inches(max(_PANEL[0] * columns, 6), max(_PANEL[1] * lines + 0.7, 4))
    figure.set_layout_engine("constrained")
    for place, ((model, theta), panel) in enumerate(panels, start=1):
        ax = figure.add_subplot(lines, columns, place)
        ax.set_title(f"{plain_text(model)}, θ = {theta:g}", fontsize=10)
        _scale_x(ax, np.unique(rows["tuning"].dropna()))
        _scale_y(ax, panel[statistic].to_numpy(), axis)
        for name, curve in panel.groupby("estimator", sort=False):
            _draw_curve(ax, curve.sort_values("tuning"), statistic, styles[name])
        tidy_axes(ax)
    figure.supylabel(axis.label, fontsize=10)
    for ax in figure.axes[-columns:]:
        ax.set_xlabel(x_label)
    _add_legend(figure, styles, any_failed=rows["failed"].any())
    return figure


def _rows_with(frame: Any, statistic: str) -> Any:
    """The rows of the estimators that have `statistic`, and of those that always failed."""
    bias = frame["bias"].abs()
    frame = frame.assign(squared_bias=bias**2, squared_bias_se=2 * bias * frame["bias_se"])
    frame[statistic] = frame[statistic].replace(np.inf, np.nan)
    has_value = frame[statistic].notna().groupby(frame["estimator"]).transform("any")
    never_fitted = frame["fits"].groupby(frame["estimator"]).transform("sum") == 0
    return frame[has_value | (never_fitted & has_value.any())]


def _draw_curve(ax: Axes, curve: Any, statistic: str, style: dict[str, Any]) -> None:
    x, y = curve["tuning"].to_numpy(), curve[statistic].to_numpy()
    reach, failed = 2 * curve[f"{statistic}_se"].to_numpy(), curve["failed"].to_numpy() > 0
    if np.isnan(x).all():
        # With no tuning value, one level across the panel.
        x = np.array(ax.get_xlim())
        y, reach, failed = (np.repeat(values, 2) for values in (y, reach, failed))
        style = style | {"linestyle": "--", "clip_on": False}
    if ax.get_yscale() == "log":
        y = np.maximum(y, ax.get_ylim()[0])
    ax.plot(x, y, linewidth=1.2, **style)
    ax.fill_between(x, y - reach, y + reach, color=style["color"], alpha=0.18, linewidth=0)
    cross: dict[str, Any] = {"linestyle": "", "marker": "x", "color": style["color"], "ms": 9}
    ax.plot(x[failed], y[failed], **cross)
    # Where every fit failed there is no value, so the cross sits on the axis.
    if (lost := x[failed & np.isnan(y)]).size:
        ax.plot(lost, 0 * lost, transform=ax.get_xaxis_transform(), clip_on=False, **cross)


def _scale_x(ax: Axes, values: Any) -> None:
    if values.size and values[0] > 0 and values[-1] >= 4 * values[0]:
        ax.set_xscale("log")
        ax.minorticks_off()
    ax.update_datalim([(value, 1) for value in values], updatey=False)
    ax.autoscale_view(scaley=False)
    ax.set_xlim(ax.get_xlim())
    ticks = values[:: math.ceil(values.size / 8) or 1]
    ax.set_xticks(ticks, [f"{value:g}" for value in ticks])


def _scale_y(ax: Axes, values: Any, axis: _Axis) -> None:
    if axis.target is not None:
        ax.axhline(axis.target, color="0.35", linestyle=":", linewidth=1)
    positive = values[values > 0]
    if axis.logarithmic and positive.size:
        # Values at or near 0 are drawn on the bottom edge, which leaves the rest readable.
        ax.set_yscale("log")
        ax.set_ylim(max(positive.min(), positive.max() / 10**_DECADES) / 1.5, positive.max() * 1.5)


def _add_legend(figure: Figure, styles: dict[str, dict[str, Any]], *, any_failed: bool) -> None:
    handles = [Line2D([], [], **style) for style in styles.values()]
    labels = [plain_text(name) for name in styles]
    if any_failed:
        handles.append(Line2D([], [], linestyle="", marker="x", color="0.2"))
        labels.append("some fits failed")
    across = max(1, int(figure.get_figwidth() / (0.7 + 0.08 * max(map(len, labels)))))
    figure.legend(handles, labels, loc="outside upper center", ncols=across, frameon=False)
