"""What the plots of `ReturnLevels` show. `_plots.levels` draws it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pmlei.base import InputError
from pmlei.results._uncertainty import critical_value

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from pmlei.results._return_levels import ReturnLevels


def against_period(fit: "ReturnLevels", ax: "Axes | None") -> "Axes":
    from pmlei._plots.levels import draw_levels

    peaks = np.sort(fit._peaks)[::-1]
    # The i-th highest of c peaks is passed by i/(c + 1) of the clusters.
    hazards = np.arange(1, peaks.size + 1) / (peaks.size + 1) * peaks.size / fit.years
    observed = -1 / np.expm1(-hazards)
    shortest = max(min(1.2, fit.periods.min()), 1.001 * fit._threshold_period)
    periods = np.geomspace(shortest, 1.5 * max(fit.periods.max(), observed[0]), 40)
    shown = observed >= shortest
    return draw_levels(
        ax,
        curve=(periods, fit._levels_for(periods)),
        band=fit._limits(periods, fit.level, fit.interval)[:2],
        peaks=(observed[shown], fit._on_scale(peaks[shown])),
        naive=(fit.periods, fit.ignoring_clusters),
        level=fit.level,
        name=fit.name,
    )


def against_quantiles(fit: "ReturnLevels", ax: "Axes | None") -> "Axes":
    from scipy.special import betaincinv

    from pmlei._plots.levels import draw_quantiles

    observed = np.sort(fit._model.parameters.excesses)[::-1]
    ranks, beyond = np.arange(1, observed.size + 1), (1 - fit.level) / 2
    shares = [ranks / (ranks.size + 1)]
    shares += [betaincinv(ranks, ranks[::-1], p) for p in (beyond, 1 - beyond)]
    fitted, *band = fit._on_scale(np.vectorize(fit._model.quantile)(-np.log(shares)))
    what = "peaks" if fit.method == "peaks" else "exceedances"
    return draw_quantiles(ax, fitted, fit._on_scale(observed), band, fit.level, what)


def against_threshold(
    fit: "ReturnLevels",
    axes: "Sequence[Axes] | None",
    quantiles: Sequence[float] | None,
    period: float | None,
) -> "tuple[Axes, Axes]":
    from pmlei._plots.levels import draw_thresholds

    path = fit.threshold_path(quantiles, period)
    if all(path["reason"]):
        raise InputError(f"no threshold could be fitted. For the first: {path['reason'][0]}")
    period = fit.periods.max() if period is None else period
    reach = critical_value(fit.level) * path["shape_se"]
    return draw_thresholds(axes, path, reach, fit.threshold, period, fit.level)


def all_four(fit: "ReturnLevels") -> "Figure":
    from pmlei._plots.levels import four_axes

    figure, axes = four_axes()
    fit.plot(axes[0])
    fit.plot_quantiles(axes[2])
    fit.plot_thresholds(axes[1::2])
    return figure
