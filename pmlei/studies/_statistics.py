"""The statistics of a study, each with its Monte Carlo error by the delta method."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pmlei.base import Floats, Ints
from pmlei.studies._sums import N_FEATURES, Features

_STEP = 1e-100


def _variance_bias(mean: Features) -> Any:
    """E se² / Var θ̂ - 1. A standard error describes the estimate before clipping."""
    return mean.variance / mean.has_variance / _unclipped_variance(mean) - 1


def _variance_mse(mean: Features) -> Any:
    """E (se² / Var θ̂ - 1)²."""
    square = mean.variance2 / mean.has_variance / _unclipped_variance(mean) ** 2
    return square - 2 * _variance_bias(mean) - 1


def _unclipped_variance(mean: Features) -> Any:
    spread = _spread(mean.unclipped_error2, mean.unclipped_error, mean.fitted)
    return np.where(mean.unbounded.real > 0, np.nan, spread)


def _spread(square: Any, value: Any, count: Any) -> Any:
    """The sample variance. That of a constant is 0, whatever rounding has left."""
    spread = (square - value**2) * count / (count - 1)
    return np.where(spread.real <= 1e-12 * square.real, 0.0, spread)


STATISTICS: dict[str, Callable[[Features], Any]] = {
    "bias": lambda mean: mean.error,
    "variance": lambda mean: _spread(mean.error2, mean.error, mean.fitted),
    "mse": lambda mean: mean.error2,
    "unclipped_mse": lambda mean: mean.unclipped_error2,
    "coverage": lambda mean: mean.covered / mean.interval_sought,
    "width": lambda mean: mean.width / mean.has_interval,
    "variance_bias": _variance_bias,
    "variance_mse": _variance_mse,
}
"""Functions of the features' means over the fits, with the number of fits in `fitted`."""


def summarise(products: Floats, replicates: Ints) -> dict[str, Any]:
    """The table's columns, from the sums of products and the replicates of each row."""
    sums = Features(*products[:, 0].T)
    fits = sums.fitted
    columns = {"fits": fits.astype(int), "failed": replicates - fits.astype(int)}
    # A statistic that has no data is NaN, and the counts beside it say why.
    with np.errstate(all="ignore"):
        means = products[:, 0] / fits[:, None]
        covariance = products / fits[:, None, None] - means[:, :, None] * means[:, None, :]
        for name, statistic in STATISTICS.items():
            value, gradient = _with_gradient(statistic, means, fits)
            spread = np.einsum("ri,rij,rj->r", gradient, covariance, gradient)
            error = np.sqrt(np.maximum(spread, 0) / (fits - 1))
            columns[name] = np.where(np.isfinite(value), value, np.nan)
            columns[f"{name}_se"] = np.where(np.isfinite(value + error), error, np.nan)
    columns["unclipped_mse"][sums.unbounded > 0] = np.inf
    columns["unclipped_mse_se"][sums.unbounded > 0] = np.nan
    columns["width_se"][sums.has_interval < 2] = np.nan
    columns["no_interval"] = (sums.interval_sought - sums.has_interval).astype(int)
    columns["warned"] = sums.warned.astype(int)
    return columns


def _with_gradient(
    statistic: Callable[[Features], Any], means: Floats, fits: Floats
) -> tuple[Floats, Floats]:
    """A step along the imaginary axis gives derivatives that are exact to rounding."""

    def at(point: Any) -> Any:
        return statistic(Features(*point.T)._replace(fitted=fits))

    slopes = [at(means + 1j * _STEP * unit).imag / _STEP for unit in np.eye(N_FEATURES)]
    return at(means), np.stack(slopes, axis=-1)
