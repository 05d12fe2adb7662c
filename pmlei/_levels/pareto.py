"""The generalised Pareto law of the excesses, by maximum likelihood."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from scipy.optimize import minimize_scalar

from pmlei._kernels import pareto
from pmlei.base import Floats, InputError, spell

NODES = np.linspace(pareto.LOWEST, pareto.HIGHEST, 111)
_NEAR_ZERO = 0.01
_SERIES = (-1.0) ** np.arange(10) / np.arange(1, 11)
_SLOPE, _BEND = polyder(_SERIES), polyder(_SERIES, 2)


class Pareto:
    """The fit, in a `unit` of the largest excess, so that the data's units cannot matter."""

    def __init__(self, excesses: Floats) -> None:
        self.unit = float(excesses.max())
        self.excesses, self.count = excesses / self.unit, excesses.size
        self.scan = pareto.stretched_sums(self.excesses, NODES)
        """τ and A(τ) at the `NODES`."""
        self.scale, self.shape = self._search()
        scores, information = self._derivatives()
        # A search by values finds half the digits, and one step of Newton's finds the rest.
        step = np.linalg.solve(information, scores.sum(axis=0))
        self.scale, self.shape = self.scale + float(step[0]), self.shape + float(step[1])
        self.scores, self.information = self._derivatives()
        ratio = self.shape / self.scale
        total = pareto.stretched_sum(self.excesses, ratio)
        self.log_likelihood = pareto.log_likelihood(self.count, self.scale, ratio, total)

    def _search(self) -> tuple[float, float]:
        """The highest local maximum. Below ξ = -1 the likelihood rises for ever, and has none."""
        ratios, sums = self.scan
        heights = -np.log(sums) - ratios * sums / self.count
        summits = 1 + np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:]))
        if not summits.size:
            raise InputError(
                f"no generalised Pareto law fits the {self.count:,} excesses: they are too few, "
                "tied or cut off at a limit, so the likelihood has no maximum with a shape above "
                f"-1. Try a less extreme {spell('threshold')}"
            )
        summit = summits[heights[summits].argmax()]
        bounds = NODES[summit - 1], NODES[summit + 1]
        found = minimize_scalar(self._depth, bounds=bounds, options={"xatol": 1e-8})
        ratio = pareto.ratio_at(found.x)
        scale = pareto.stretched_sum(self.excesses, ratio) / self.count
        return scale, ratio * scale

    def _depth(self, s: float) -> float:
        ratio = pareto.ratio_at(s)
        scale = pareto.stretched_sum(self.excesses, ratio) / self.count
        return math.log(scale) + ratio * scale

    def _derivatives(self) -> tuple[Floats, Floats]:
        """Each excess's score, and the observed information, in (σ, ξ)."""
        scale, shape = self.scale, self.shape
        z = self.excesses / scale
        share = z / (1 + shape * z)
        slope, bend = _derivatives_of_log_ratio(shape * z)
        scores = np.column_stack((((1 + shape) * share - 1) / scale, -share - z**2 * slope))
        in_scale = ((1 + shape) * share * (2 - shape * share) - 1).sum() / scale**2
        mixed = (share * ((1 + shape) * share - 1)).sum() / scale
        in_shape = (z**3 * bend - share**2).sum()
        return scores, np.array([[in_scale, mixed], [mixed, in_shape]])


def _derivatives_of_log_ratio(x: Floats) -> tuple[Floats, Floats]:
    """The first two of log(1 + x)/x, by its series where the closed forms cancel."""
    near = np.abs(x) < _NEAR_ZERO
    far = np.where(near, 1.0, x)
    slope = (1 / (1 + far) - np.log1p(far) / far) / far
    bend = -((1 + far) ** -2 + 2 * slope) / far
    slope[near], bend[near] = polyval(x[near], _SLOPE), polyval(x[near], _BEND)
    return slope, bend
