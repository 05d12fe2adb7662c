"""What follows for each moment E f(ξ) = m(θ) from ξ being exponential with rate θ.

The variances take the paper's covariance D(σ) to be σc/θ. That is exact for ARMAX and for
clusters of one size, where c is the squared coefficient of variation of the cluster size.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pmlei._kernels.moments import EXPONENTIAL

_NODES = 48


class VarianceTerms(NamedTuple):
    """k Var(θ̂) / θ² is the term for the kind of blocks, plus c times `per_cv2`."""

    disjoint: float
    sliding: float
    per_cv2: float


class Root(NamedTuple):
    """f(ξ) = ξᵃ. The power 0 stands for log ξ, which is the limit."""

    power: float

    def theta(self, mean: float) -> float:
        if self.power == 0:
            return math.exp(-np.euler_gamma - mean)
        return math.exp((math.lgamma(1 + self.power) - math.log(mean)) / self.power)

    def curvature(self, theta: float) -> float:
        """-θ m″ / (2 m′): the relative bias of θ̂ for each unit of its relative variance."""
        return (1 + self.power) / 2

    def offset(self, theta: float) -> float:
        """E[θ f′ξ - f″ξ/2] / E f′: what to add to a Poisson count for f of it to be unbiased."""
        return (1 + self.power) / 2

    def variance(self, theta: float) -> VarianceTerms:
        return _root_variance(self.power)


class Madogram(NamedTuple):
    """f(ξ) = exp(-ξ), with the methods of `Root`."""

    power: float = EXPONENTIAL

    def theta(self, mean: float) -> float:
        return mean / (1 - mean)

    def curvature(self, theta: float) -> float:
        return theta / (1 + theta)

    def offset(self, theta: float) -> float:
        return (theta + 0.5) / (1 + theta)

    def variance(self, theta: float) -> VarianceTerms:
        rate = 1 + theta
        linear = rate / (2 * theta)
        disjoint = rate**2 / (theta * (2 + theta))
        sliding = 4 * rate**3 / theta**2 * (math.log1p(theta / (2 + theta)) / theta - 0.5 / rate)
        return VarianceTerms(disjoint - linear, sliding - linear, linear)


@lru_cache(maxsize=64)
def _root_variance(power: float) -> VarianceTerms:
    """Integrals, over the ratio σ of two levels, of the covariance of two overlapping blocks."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    nodes, weights = (nodes + 1) / 2, weights / 2
    # Taking σ = u⁴ smooths σᵃ at 0.
    sigma = nodes**4
    scale = 2 * math.gamma(1 + 2 * power) / math.gamma(1 + power) ** 2
    measure = scale * 4 * weights / nodes * (sigma / (1 + sigma) ** 2) ** power

    def covariance(shared: float) -> float:
        gap = -np.log1p(-shared * sigma / (1 + sigma))
        return float((measure * (np.expm1(2 * power * gap) / (2 * power) if power else gap)).sum())

    linear = float((measure * sigma / (1 + sigma)).sum())
    sliding = 2 * sum(w * covariance(t) for t, w in zip(nodes, weights.tolist(), strict=True))
    return VarianceTerms(covariance(1) - linear, sliding - linear, linear)
