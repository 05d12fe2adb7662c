"""A series with its clusters marked, whole or around one cluster."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator

from pmlei.base import Floats, Sample, tidy_axes

_COLOURS = ("C1", "C4")
_LEAST_MARGIN = 25
_MOST_GROUPS_PARTED = 30
# Past this multiple of the threshold, the largest value would flatten all the others.
_HEAVY_TAIL = 15


class MarkedSeries:
    """The series on its own scale and dates, with the cluster of each exceedance."""

    def __init__(self, series: Sample, clusters: Any) -> None:
        rows = series._caller_rows()
        self.values: Floats = series.sign * series.values
        self.breaks, self.threshold = series.bounds[1:-1], getattr(clusters, "threshold", None)
        # An absent row has no value to draw, so the time of the row before it will do.
        present = np.maximum.accumulate(np.where(rows >= 0, np.arange(rows.size), 0))
        dates = _dates(series._index)
        self.dated = dates is not None
        self.times = dates[rows[present]] if self.dated else rows[present]
        self.labels = np.full(rows.size, -1)
        if clusters is not None:
            self.labels[np.isin(rows, clusters.positions)] = clusters.labels

    def around_the_largest(self) -> slice:
        places = np.flatnonzero(self.labels == np.bincount(self.labels + 1)[1:].argmax())
        margin = max(_LEAST_MARGIN, places[-1] - places[0])
        bounds = np.concatenate(([0], self.breaks, [self.values.size]))
        group = bounds.searchsorted(places[0], "right")
        start, stop = places[0] - margin, places[-1] + margin + 1
        return slice(max(start, bounds[group - 1]), min(stop, bounds[group]))

    def draw(self, ax: Axes, window: slice = slice(0, None)) -> None:
        times, values, labels = self.times[window], self.values[window], self.labels[window]
        breaks = self.breaks - window.start
        breaks = breaks[(breaks > 0) & (breaks < times.size)]
        line = np.insert(times, breaks, times[breaks]), np.insert(values, breaks, np.nan)
        sparse = times.size < 500
        ax.plot(*line, color="0.6", linewidth=0.8 if sparse else 0.4, rasterized=not sparse)
        for parity, colour in enumerate(_COLOURS):
            own = (labels >= 0) & (labels % 2 == parity)
            ax.plot(times[own], values[own], ".", color=colour, markersize=7 if sparse else 3.5)
        if self.threshold is not None:
            size = abs(self.threshold)
            if 0 < _HEAVY_TAIL * size < abs(values[np.isfinite(values)]).max(initial=0):
                ax.set_yscale("symlog", linthresh=size)
                ax.yaxis.set_major_formatter("{x:,g}")
            # This fixes the margins, so it comes after the scale.
            ax.axhline(self.threshold, color="0.15", linewidth=0.7, linestyle="--")
        if breaks.size <= _MOST_GROUPS_PARTED:
            for time in times[breaks]:
                ax.axvline(time, color="C0", linewidth=0.6, alpha=0.6)
        if self.dated:
            locator = AutoDateLocator(minticks=3, maxticks=8)
            ax.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
        else:
            ax.xaxis.set(major_locator=MaxNLocator(5, integer=True), major_formatter="{x:,.0f}")
            ax.set_xlabel("row, counted from 0")
        ax.margins(x=0.01)
        tidy_axes(ax)


def _dates(index: Any) -> Any:
    """The local dates of a pandas index, or None where matplotlib has no axis for them."""
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    if not hasattr(index, "tz_localize"):
        return None
    return index.tz_localize(None).to_numpy()
