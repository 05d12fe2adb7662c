"""The picture that goes with each kind of result. Importing this loads matplotlib."""

from contextlib import suppress
from typing import Any

from pmlei._cli.estimate.outputs import Outputs
from pmlei._cli.estimate.reporting import row_names
from pmlei._errors import InputError, notes_only
from pmlei._estimators.blocks.path import default_block_sizes
from pmlei._estimators.registry import METHODS
from pmlei._estimators.thresholds.path import threshold_path
from pmlei._plots.canvas import offscreen_axes, plain, save
from pmlei._plots.many import draw_many, figure_size
from pmlei._plots.path import mark_choice
from pmlei._results.auto import AutoEstimate
from pmlei._results.path import EstimatePath
from pmlei._series.series import Series


def plot_fit(fit: Any, series: Series, given: dict[str, Any], outputs: Outputs) -> None:
    """The estimate, marked on its path over block sizes or quantiles."""
    assert outputs.plot is not None
    ax = offscreen_axes()
    if isinstance(fit, AutoEstimate):
        fit.plot(ax, level=outputs.level)
    else:
        options = {
            k: v for k, v in given.items() if k not in ("block_size", "threshold", "quantile")
        }
        by_blocks = METHODS[fit.method].tuning == "block_size"
        with notes_only():
            path, chosen = (_by_block_size if by_blocks else _by_quantile)(fit, series, options)
        path.plot(ax, level=outputs.level, method=outputs.interval)
        mark_choice(ax, chosen, fit.theta, fit._limits(outputs.level, outputs.interval))
    save(ax, outputs.plot)


def plot_table(frame: Any, title: str, outputs: Outputs) -> None:
    assert outputs.plot is not None
    ax = draw_many(offscreen_axes(figure_size(len(frame))), frame.set_axis(row_names(frame)))
    ax.set_title(plain(title), fontsize="medium")
    save(ax, outputs.plot)


def _by_block_size(fit: Any, series: Series, options: dict[str, Any]) -> tuple[EstimatePath, float]:
    fits = {fit.block_size: fit}
    # Each of Robert's estimates takes a bootstrap.
    for size in default_block_sizes(series)[:: 4 if fit.method == "robert" else 1]:
        # Short blocks may not fit between the gaps.
        with suppress(InputError):
            fits[size] = METHODS[fit.method].function(series, size, **options)
    path = EstimatePath(
        parameter="block_size",
        values=tuple(fits),
        fits=tuple(fits.values()),
        notes=(),
        _name=series.name,
    )
    return path, fit.block_size


def _by_quantile(fit: Any, series: Series, options: dict[str, Any]) -> tuple[EstimatePath, float]:
    chosen = fit.quantile or 1 - fit.n_exceedances / series.n
    # A second threshold must stay below the first, so the path can only go up from here.
    above = [1 - (1 - chosen) * 0.8**step for step in range(10)]
    quantiles = above if "lower_threshold" in options else None
    return threshold_path(series, quantiles, method=fit.method, **options), chosen
