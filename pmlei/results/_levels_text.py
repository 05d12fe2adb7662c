"""The printed and HTML forms of `ReturnLevels`."""

import math
from typing import TYPE_CHECKING

import numpy as np

from pmlei.base import Floats, format_notes, html_summary, text_summary
from pmlei.base._display import count_of_warnings
from pmlei.results._thresholds import describe_threshold

if TYPE_CHECKING:
    from pmlei.results._return_levels import ReturnLevels

_SOURCES = {"peaks": "cluster peaks", "exceedances": "all exceedances and θ"}


def one_line(fit: "ReturnLevels") -> str:
    i = np.nanargmax(fit.periods)
    return (
        f"<ReturnLevels {fit.method}: {fit.periods[i]:g}-year level "
        f"{fit.return_levels[i]:.6g}, {100 * fit.level:g}% interval {fit.low[i]:.4g} to "
        f"{fit.high[i]:.4g}{count_of_warnings(fit.notes)}>"
    )


def as_text(fit: "ReturnLevels") -> str:
    columns = [[heading, *cells] for heading, cells in _printed_columns(fit).items()]
    padded = [[cell.rjust(max(map(len, cells))) for cell in cells] for cells in columns]
    table = ["  " + "  ".join(row) for row in zip(*padded, strict=True)]
    details = text_summary("The fit", _rows(fit))
    return "\n".join([_title(fit), *table, details, *format_notes(fit.notes)])


def as_html(fit: "ReturnLevels") -> str:
    import pandas as pd

    levels = html_summary(_title(fit), {}, (), pd.DataFrame(_printed_columns(fit)))
    return levels + html_summary("The fit", _rows(fit), fit.notes)


def _title(fit: "ReturnLevels") -> str:
    return f"Return levels from {_SOURCES[fit.method]}"


def _printed_columns(fit: "ReturnLevels") -> dict[str, list[str]]:
    # Enough decimals for three digits of the scale, however far the threshold is from 0.
    decimals = 2 - math.floor(math.log10(fit.scale))
    form = f",.{max(decimals, 0)}f" if -9 <= decimals <= 8 else ".5g"

    def texts(values: Floats) -> list[str]:
        return ["none" if math.isnan(value) else format(value, form) for value in values]

    limits = zip(texts(fit.low), texts(fit.high), strict=True)
    return {
        "years": [f"{period:,g}" for period in fit.periods],
        "level": texts(fit.return_levels),
        f"{100 * fit.level:g}% interval": [f"{low} to {high}" for low, high in limits],
        "standard error": texts(fit.se),
        "ignoring clusters": texts(fit.ignoring_clusters),
    }


def _rows(fit: "ReturnLevels") -> dict[str, str]:
    effect = f", design effect {fit.design_effect:.2f}" * (fit.interval == "integrated")
    return {
        "record": f"{fit.n:,} values at {fit.per_year:,.5g} a year: {fit.years:,.4g} years",
        "threshold": describe_threshold(fit.threshold, fit.quantile),
        "exceedances": f"{fit.n_exceedances:,}, rate {fit.rate:.4g} (se {fit.rate_se:.2g})",
        "clusters": (
            f"{fit.n_clusters:,} (run length {fit.run_length:,}), "
            f"{fit.clusters_per_year:,.3g} a year"
        ),
        "theta": f"{fit.theta:.4f} (se {fit.theta_se:.4f})",
        "scale": f"{fit.scale:.5g} (se {fit.scale_se:.3g})",
        "shape": f"{fit.shape:.4f} (se {fit.shape_se:.4f})",
        "interval": fit.interval + effect,
    }
