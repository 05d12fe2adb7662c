"""θ, variances and errors against the block size."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, StrMethodFormatter

from pmlei.base import axes_or_new, plain_text, tidy_axes

_LADDER = {
    "theta": (r"$\theta$", "C0"),
    "disjoint": (r"$\theta^4\sigma^2$, disjoint", "C1"),
    "sliding": (r"$\theta^4\sigma^2$, sliding", "C2"),
}


def draw_ladder(
    ax: Axes | None, frame: Any, limits: Mapping[str, tuple[float, float]], title: str
) -> Axes:
    ax = axes_or_new(ax)
    for name, (label, colour) in _LADDER.items():
        _with_errors(ax, frame, name, color=colour, label=f"{label}, ± 2 s.e.")
        if name in limits:
            value, error = limits[name]
            ax.axhline(value, color=colour, linestyle="--", linewidth=1)
            ax.axhspan(value - error, value + error, color=colour, alpha=0.12, linewidth=0)
    if limits:
        ax.plot([], [], "--", color="0.4", linewidth=1, label="limit, with its error bound")
    ax.set_ylim(bottom=0)
    _finish(ax, frame, "what the blocks see", title)
    return ax


def draw_finite_blocks(ax: Any, frame: Any, theta: float | None, n: int | None, title: str) -> Axes:
    if ax is None and "mse" in frame:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=(10, 4.3), layout="constrained").subplots(1, 2)
    first, *others = ax if np.iterable(ax) else [axes_or_new(ax)]
    _with_errors(first, frame, "theta_b", label=r"$\theta_b$, ± 2 s.e.")
    if n:
        first.plot(frame["mean"], ":", color="C1", label=f"mean estimate at n = {n:,}")
    if theta is not None:
        first.axhline(theta, color="black", linewidth=1.2, label=rf"$\theta$ = {theta:.3f}")
    _finish(first, frame, "extremal index", title)
    if others and "mse" in frame:
        _draw_mse(others[0], frame, n)
    drawn: Axes = first
    return drawn


def _draw_mse(ax: Axes, frame: Any, n: int | None) -> None:
    best = frame["mse"].idxmin()
    _with_errors(ax, frame, "mse", label="MSE, ± 2 s.e.")
    ax.plot(frame["bias"] ** 2, "--", color="C1", label="squared bias")
    ax.plot(frame["variance"], ":", color="C2", label="variance")
    ax.axvline(best, color="0.4", linewidth=1, label=f"best: b = {best:,}")
    if frame["mse"].min() > 0:
        ax.set(yscale="log", ylim=(frame["mse"].min() / 30, 2 * frame["mse"].max()))
    _finish(ax, frame, "mean squared error", f"pml at n = {n:,}")


def _with_errors(ax: Axes, frame: Any, name: str, **look: Any) -> None:
    errors = 2 * frame[f"{name}_se"]
    ax.errorbar(frame.index, frame[name], errors, fmt="o-", markersize=4, capsize=2, **look)


def _finish(ax: Axes, frame: Any, label: str, title: str) -> None:
    ax.set(xscale="log", xlabel="block size b", ylabel=label)
    ax.set_xticks(frame.index[:: 1 + len(frame) // 10])
    ax.xaxis.set(major_formatter=StrMethodFormatter("{x:,.0f}"), minor_locator=NullLocator())
    ax.set_title(plain_text(title), fontsize="medium", wrap=True)
    ax.legend(frameon=False, fontsize="small")
    tidy_axes(ax)
