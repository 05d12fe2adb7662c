"""One figure to judge a series from. Each part draws itself, and this sets them side by side."""

import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pmlei._plots.clusters import MarkedSeries
from pmlei.base import Sample, plain_text

_WIDTH, _PANELS_HEIGHT, _LINE_HEIGHT = 12.0, 10.0, 0.17
_LETTERS_ACROSS = 175
_LAYOUT = [
    ["series"] * 4 + ["clusters"] * 2,
    ["block_path"] * 3 + ["threshold_path"] * 3,
    ["extremogram"] * 3 + ["cluster_sizes"] * 3,
]


def draw_diagnosis(
    figure: Figure | None, diagnosis: Any, series: Sample, title: str, level: float
) -> Figure:
    theta, (low, high) = diagnosis.estimate.theta, diagnosis.estimate._limits(level)
    warnings = [
        line
        for note in diagnosis.notes
        if note.warning is not None
        for line in textwrap.wrap(f"Warning: {note}", _LETTERS_ACROSS, subsequent_indent="    ")
    ]
    if figure is None:
        import matplotlib.pyplot as plt

        size = _WIDTH, _PANELS_HEIGHT + _LINE_HEIGHT * len(warnings)
        figure = plt.figure(figsize=size, layout="constrained")
    axes = figure.subplot_mosaic(_LAYOUT)  # type: ignore[arg-type]
    answer = f"θ = {theta:.3f}, {100 * level:g}% interval {low:.3f} to {high:.3f}, n = {series.n:,}"
    figure.suptitle(f"{plain_text(textwrap.shorten(title, 110))}\n{answer}")
    if warnings:
        text = plain_text("\n".join(warnings))
        figure.supxlabel(text, x=0.01, horizontalalignment="left", fontsize=9, color="darkred")
    _draw_series(axes["series"], axes["clusters"], series, diagnosis.clusters)
    for name, draw in _PANELS.items():
        if (part := getattr(diagnosis, name)) is not None:
            part.plot(axes[name], level=level)
            _set_title(axes[name], draw(axes[name], diagnosis, level))
            axes[name].legend(fontsize="small", edgecolor="0.85")
    # The paths share a scale, which leaves room for the legends and no more.
    paths = axes["block_path"], axes["threshold_path"]
    for ax in paths:
        ax.set_ylim(0, min(1.03, 1.5 * max(high, *(each.dataLim.y1 for each in paths))))
    for name in axes.keys() & diagnosis.reasons.keys():
        text = textwrap.fill(f"No {name.replace('_', ' ')}: {diagnosis.reasons[name]}.", 45)
        axes[name].text(0.5, 0.5, plain_text(text), ha="center", va="center", color="0.35")
        axes[name].set_axis_off()
    return figure


def _draw_series(whole: Axes, close: Axes, series: Sample, clusters: Any) -> None:
    marked = MarkedSeries(series, clusters)
    marked.draw(whole)
    whole.set_ylabel(plain_text(textwrap.shorten(series.name or "value", 36)))
    if clusters is None:
        _set_title(whole, "The series")
        return
    _set_title(
        whole,
        f"{clusters.n_clusters:,} cluster{'s' * (clusters.n_clusters > 1)} in alternating colours: "
        f"{clusters.labels.size:,} exceedances of {_threshold(clusters)}, run length "
        f"{clusters.run_length:,}",
    )
    marked.draw(close, marked.around_the_largest())
    _set_title(close, f"Around the largest cluster, of {clusters.sizes.max():,}")


def _finish_block_path(ax: Axes, diagnosis: Any, level: float) -> str:
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:,.0f}")
    _add_estimate(ax, "Northrop's sliding blocks", diagnosis.estimate, level)
    return "Block path: look for a plateau"


def _finish_threshold_path(ax: Axes, diagnosis: Any, level: float) -> str:
    _add_estimate(ax, "intervals estimator", diagnosis.estimate, level)
    ax.set_xlabel("threshold, as a quantile")
    if (choice := diagnosis.choice) is not None:
        thetas = choice.test.theta[:, choice.test.run_parameters.index(choice.k)]
        ax.plot(choice.test.values, thetas, color="C2", label=f"K-gaps with K = {choice.k:g}")
        label = "chosen by the test" if choice.passed else "fallback: no pair passes the test"
        ax.plot(choice.quantile, choice.fit.theta, "*", color="C2", markersize=13, label=label)
    return "Threshold path: look for a plateau"


def _finish_extremogram(ax: Axes, diagnosis: Any, level: float) -> str:
    ax.set_ylabel("P(exceedance | exceedance at lag 0)")
    return f"Extremogram at {_threshold(diagnosis.extremogram)}"


def _finish_cluster_sizes(ax: Axes, diagnosis: Any, level: float) -> str:
    law = diagnosis.cluster_sizes
    if diagnosis.clusters is not None:
        shares = diagnosis.clusters.size_distribution().reindex(law.sizes, fill_value=0)
        ax.plot(law.sizes, shares, "x", color="C1", label="share of the clusters marked above")
    return f"Cluster sizes, from blocks of {law.block_size:,} without declustering"


_PANELS = {
    "block_path": _finish_block_path,
    "threshold_path": _finish_threshold_path,
    "extremogram": _finish_extremogram,
    "cluster_sizes": _finish_cluster_sizes,
}


def _add_estimate(ax: Axes, path_label: str, estimate: Any, level: float) -> None:
    ax.lines[0].set_label(path_label)
    ax.axhline(estimate.theta, color="C3", linewidth=1, label="reported θ and its interval")
    for limit in estimate._limits(level):
        ax.axhline(limit, color="C3", linewidth=0.8, linestyle=":")


def _threshold(part: Any) -> str:
    if part.threshold is None:
        return "a varying threshold"
    return f"{part.threshold:.4g}" + (f" (quantile {part.quantile:g})" if part.quantile else "")


def _set_title(ax: Axes, title: str) -> None:
    ax.set_title("")
    ax.set_title(title, loc="left", fontsize=10.5)
