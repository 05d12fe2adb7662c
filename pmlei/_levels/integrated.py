"""The integrated likelihood of a return level, which gives the default interval.

Maximising over the other parameters, as a profile does, inherits the downward bias of ξ̂.
Integrating over them does not. The measure is flat in log σ, and in log(1 + ξ), whose estimate has
a constant variance. Below -1/2, where that fails, it is flat in ξ. With its density taken at the
likeliest ξ for each τ = ξ/σ, 1/σ has a gamma law given τ, which leaves one dimension to sum over.
"""

import numpy as np
from scipy.special import gammaincc, ndtri

from pmlei._kernels import pareto
from pmlei._levels.pareto import NODES, Pareto
from pmlei.base import Floats

_FINE_NODES = 160
# Weights this far below the largest, in logarithms, do not count.
_NEGLIGIBLE = 16
# With fewer independent excesses than this, the integral has no finite value.
_FEWEST = 3


class Integrated:
    """The likelihood is raised to the power 1/`design_effect` first."""

    def __init__(self, fit: Pareto, design_effect: float) -> None:
        self.count, self.effect = fit.count, min(design_effect, fit.count / _FEWEST)
        self.gamma_shape = fit.count / self.effect - 1
        heights = self._log_weights(NODES, *fit.scan)
        kept = np.flatnonzero(heights > heights.max() - _NEGLIGIBLE)
        ends = NODES[max(kept[0] - 1, 0)], NODES[min(kept[-1] + 1, NODES.size - 1)]
        nodes = np.linspace(*ends, _FINE_NODES)
        self.ratios, self.sums = pareto.stretched_sums(fit.excesses, nodes)
        heights = self._log_weights(nodes, self.ratios, self.sums)
        self.weights = np.exp(heights - heights.max())
        self.weights /= self.weights.sum()

    def _log_weights(self, nodes: Floats, ratios: Floats, sums: Floats) -> Floats:
        jacobian = np.sinh(nodes) + np.log(np.cosh(nodes))
        heights = jacobian - self.gamma_shape * np.log(sums) - ratios * sums / self.effect
        shapes = ratios * sums / self.count
        return np.where(shapes > -1, heights - np.log1p(np.maximum(shapes, -0.5)), -np.inf)

    def normal_score(self, excess: float, log_r: float, variance: float) -> float:
        """Φ⁻¹ of the weight on levels that are at most `excess` above the threshold.

        That is the weight of cG - log r ≥ 0, where G is gamma. The second term is the smaller by
        far, and a shifted gamma law with the three cumulants of the difference stands in for it.
        """
        reach = pareto.stretched_all(excess, self.ratios)
        within = np.isfinite(reach)
        c = reach[within] * self.effect / self.sums[within]
        mean = self.gamma_shape * c - log_r
        second = self.gamma_shape * c**2 + variance
        third = 2 * self.gamma_shape * c**3 + variance**2
        spread = third / (2 * second)
        shape = second / spread**2
        below = gammaincc(shape, np.maximum(shape - mean / spread, 0))
        weight = self.weights[within] @ below + self.weights[~within].sum()
        return float(ndtri(min(max(weight, 1e-15), 1 - 1e-15)))
