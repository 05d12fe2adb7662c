"""Estimates of θ⁴σ² from simulated series, which hold whatever the cluster law."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pmlei.base import Floats, Ints, Sample
from theory._estimators import PML, Estimator, numeric

# The highest values of every series are kept, so memory sets a limit.
_MOST_BLOCKS = 1024


class VarianceEstimates:
    """For one estimator and block size. Those of `pml` are its own.

    The standard errors of the other estimators assume a form for the law. So their variance is
    taken as that of each block's influence on θ̂, through its maximum and through F̂. F̂ pools all
    the series, since one alone cannot rank its largest clusters, which makes CFG's 20% too low.
    """

    def __init__(self, estimator: Estimator, block_size: int) -> None:
        self._estimator, self._b = estimator, block_size
        self._rows: list[list[float]] = []
        self._kept: list[tuple[Floats, Floats, Ints]] = []

    def add(self, series: Sample, fits: Sequence[Any]) -> None:
        """`fits` are those for disjoint and sliding blocks, of any of the estimators."""
        if self._estimator == PML:
            self._rows.append([each.raw_theta**4 * each.sigma2 for each in fits])
            return
        k = min(series.n // self._b, _MOST_BLOCKS)
        x = series.values[-k * self._b :]
        maxima = x.reshape(k, self._b).max(axis=1)
        places = np.flatnonzero(x >= maxima.min())
        self._kept.append((maxima, x[places], k * len(self._rows) + places // self._b))
        self._rows.append([fits[1].unclipped_theta])

    def table(self) -> Floats:
        """A row for each series, and a column for each kind of blocks."""
        if self._estimator == PML:
            return np.array(self._rows)
        thetas = np.ravel(self._rows)
        theta = float(thetas.mean())
        influence = self._influence(theta).reshape(len(thetas), -1)
        disjoint = ((influence - influence.mean()) ** 2).mean(axis=1)
        unclustered = numeric(self._estimator, "relative_variances", "math")(theta, 0)
        sliding = disjoint - unclustered[0] + unclustered[1]
        return np.column_stack((theta**2 * disjoint, theta**2 * sliding))

    def _influence(self, theta: float) -> Floats:
        """That of each block on log θ̂, up to a constant and its sign."""
        maxima, values, blocks = map(np.concatenate, zip(*self._kept, strict=True))
        rising, k, a = np.sort(maxima), maxima.size, float(self._estimator.power)
        z = (values.size + 1 - np.searchsorted(np.sort(values), rising, "right")) / k
        if self._estimator.name == "madogram":
            moment, slope, scale = np.exp(-z), -np.exp(-z), theta / (1 + theta) ** 2
        else:
            moment = z**a / a if a else np.log(z)
            slope, scale = z ** (a - 1), math.gamma(1 + a) / theta**a
        pull = np.append(0, np.cumsum(slope))[np.searchsorted(rising, values)] / k
        total = moment[np.searchsorted(rising, maxima)] + np.bincount(blocks, pull, k)
        return np.divide(total, scale)
