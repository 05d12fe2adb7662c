"""Every estimator on one series, by kind, with its tuning and the verdict of the test."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pmlei.base import axes_or_new, plain_text, tidy_axes
from pmlei.base._axes import THETA_LABEL

_Record = Mapping[str, Any]
_REFERENCE = "estimate"
# The label, colour and filling of each kind of row, in the order of the plot.
_SELF_TUNED = ("tunes itself", "C3", "full")
_BLOCKS = ("blocks", "C0", "full")
_THRESHOLD = ("threshold", "C2", "full")
_REJECTED = ("threshold, with a tuning that the test rejects", "0.45", "none")
_FAILED = ("", "0.45", "none")
_KINDS = (_SELF_TUNED, _BLOCKS, _THRESHOLD, _REJECTED, _FAILED)


def draw_methods(ax: Axes | None, table: Any, records: Mapping[str, _Record]) -> Axes:
    ax = axes_or_new(ax, (8.0, 1.9 + 0.27 * len(table)))
    names = sorted(table.index, key=lambda name: _KINDS.index(_kind(records[name])))
    for kind in _KINDS[:-1]:
        places = [place for place, name in enumerate(names) if _kind(records[name]) == kind]
        if places:
            (label, colour, filling), rows = kind, table.loc[[names[place] for place in places]]
            ax.hlines(places, rows["low"], rows["high"], color=colour)
            face = colour if filling == "full" else "white"
            ax.plot(rows["theta"], places, "o", color=colour, markerfacecolor=face, label=label)
    for place, name in enumerate(names):
        if _kind(records[name]) == _FAILED:
            ax.text(0.01, place, "no estimate", color="0.4", verticalalignment="center")
    if _REFERENCE in names and not math.isnan(theta := table.loc[_REFERENCE, "theta"]):
        ax.axvline(theta, color=_SELF_TUNED[1], linewidth=0.7, linestyle=":", zorder=0)
    ax.set_yticks(range(len(names)), [plain_text(_label(records[name])) for name in names])
    numbers = np.append(table[["theta", "high"]].to_numpy(float), 1)
    ax.set(xlabel=THETA_LABEL, xlim=(0, 1.02 * numbers[np.isfinite(numbers)].max()))
    ax.set_ylim(len(names) - 0.3, -0.7)
    if ax.lines:
        below = -0.55 / ax.bbox.height * ax.figure.dpi
        ax.legend(frameon=False, ncols=2, loc="upper center", bbox_to_anchor=(0.5, below))
    tidy_axes(ax)
    return ax


def _kind(record: _Record) -> tuple[str, str, str]:
    if record["reason"]:
        return _FAILED
    if record["method"] == _REFERENCE:
        return _SELF_TUNED
    if "threshold" not in record:
        return _BLOCKS
    return _REJECTED if record.get("rejected") else _THRESHOLD


def _label(record: _Record) -> str:
    name = str(record["method"])
    threshold = {"quantile": "q"} if record.get("quantile") else {"threshold": "u"}
    limits = {"run_parameter": "D" if name == "dgaps" else "K", "run_length": "r"}
    tuning = [
        f"{letter} = {record[key]:.5g}"
        for key, letter in ({"block_size": "b"} | threshold | limits).items()
        if record.get(key) is not None
    ]
    return f"{name} ({', '.join(tuning)})" if tuning and name != _REFERENCE else name
