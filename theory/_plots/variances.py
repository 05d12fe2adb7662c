"""Asymptotic variances along a family of laws, as in Figure 1 of the paper."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from pmlei.base import axes_or_new, tidy_axes

_LOOKS = {
    "pml": ("PML", "C0", 2.0),
    "rsf": ("RSF, best τ", "C1", 2.0),
    "oracle": ("known F", "0.55", 1.0),
    "cfg": ("CFG", "C2", 1.4),
    "madogram": ("madogram", "C3", 1.4),
    "root": ("root, p = 2", "C4", 1.4),
}


def draw_variances(
    ax: Axes | None,
    parameter: str,
    values: Sequence[float],
    curves: Mapping[tuple[str, str], Sequence[float]],
) -> Axes:
    ax = axes_or_new(ax, (7.0, 5.2))
    order = np.argsort(values)
    for (estimator, blocks), curve in curves.items():
        label, colour, width = _LOOKS[estimator]
        ax.plot(
            np.take(values, order),
            np.take(curve, order),
            "--" if blocks == "disjoint" else "-",
            color=colour,
            linewidth=width,
            label=f"{label}, {blocks}",
        )
    ax.set(xlabel=parameter, ylabel=r"variance of $\sqrt{k}\,(\hat\theta/\theta - 1)$")
    # The madogram's grows without bound as θ falls, and would flatten the rest.
    highest = max(max(curve) for (name, _), curve in curves.items() if name != "madogram")
    ax.set_ylim(0, 1.05 * highest)
    ax.legend(frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), fontsize="small")
    tidy_axes(ax)
    return ax
