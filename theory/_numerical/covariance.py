"""σ² from the limit covariances r and h of Lemma 9.3, without the formula of Theorem 3.2."""

import math
from typing import Any

import numpy as np
from mpmath import mp
from numpy.polynomial import chebyshev, laguerre, legendre

from pmlei.base import Floats, InputError, check_number
from theory._numerical.bounded import Bounded, bounded, quantities
from theory._numerical.moments import FLOAT_EPS, Moments
from theory._numerical.panels import Panel
from theory._numerical.quadrature import fit_moment, integration_error

_MOST_DIGITS = 12
VARIANCE_OF_G = {"disjoint": 1.0, "sliding": 2 * (math.log(4) - 1)}
"""θ² Var(G), from Lemmas 9.3 and 10.3: all of θ²σ² if F is known."""
_NODES, _WEIGHTS = legendre.leggauss(48)


class _Pieces:
    """A fitted moment in floats."""

    def __init__(self, panels: list[Panel]) -> None:
        panels = sorted(panels, key=lambda panel: panel.low)
        self.cuts = np.array([*(panel.low for panel in panels), 1], float)
        self.coefficients = [
            chebyshev.chebfit(
                chebyshev.chebpts2(panel.degree + 1), np.array(panel.values, float), panel.degree
            )
            for panel in panels
        ]
        half = np.diff(self.cuts)[:, None] / 2
        self.nodes = (self.cuts[:-1, None] + half * (1 + _NODES)).ravel()
        values = np.array([chebyshev.chebval(_NODES, piece) for piece in self.coefficients])
        self.masses = (half * _WEIGHTS * values).ravel()

    def __call__(self, sigma: float) -> float:
        piece = min(int(np.searchsorted(self.cuts, sigma, "right")), self.cuts.size - 1) - 1
        low, high = self.cuts[piece : piece + 2]
        return float(
            chebyshev.chebval((2 * sigma - low - high) / (high - low), self.coefficients[piece])
        )

    def damped(self, theta: float, x: float) -> float:
        """∫ moment(y/x) exp(-θy) dy from 0 to x."""
        return x * float((self.masses * np.exp(-theta * x * self.nodes)).sum())


class LimitCovariance:
    """The covariances of the tail empirical process e and the mean G of the Z, in the limit.

    Attributes
    ----------
    theta : float
        The extremal index.
    """

    def __init__(self, moments: Moments, digits: int) -> None:
        digits = min(digits, _MOST_DIGITS)
        product = fit_moment(moments, lambda point: point.product, digits)
        lone = fit_moment(moments, lambda point: moments.mean * point.lone, digits)
        self.theta = float(1 / moments.mean)
        self._mean = Bounded(moments.mean, moments.mean_error)
        self._misfit = integration_error(moments, product + lone)
        self._product, self._lone_over_theta = _Pieces(product), _Pieces(lone)

    def r(self, x: float, y: float) -> float:
        """Cov(e(x), e(y)) = θ x E[ζ₁ζ₂] at σ = y/x, for x ≥ y."""
        low, high = sorted((_level("x", x), _level("y", y)))
        return self.theta * high * self._product(low / high) if low else 0.0

    def h(self, x: float) -> float:
        """Cov(e(x), G) = ∫₀ˣ Σ i p₂(i, 0) dy - x/θ, for both kinds of blocks.

        p₂ is compound Poisson, so the sum is θ x exp(-θy) E[ζ₁ 1(ζ₂ = 0)] at σ = y/x.
        """
        theta, x = self.theta, _level("x", x)
        return theta**2 * x * self._lone_over_theta.damped(theta, x) - x / theta

    def __repr__(self) -> str:
        return f"<LimitCovariance: theta={self.theta:.6g}>"

    def _integrals(self, order: int) -> float:
        """θ² ∬ r exp(-θ(x + y)) + 2θ ∫ h exp(-θx) of Lemma 9.5, over all x and y."""
        theta = self.theta
        nodes, weights = laguerre.laggauss(order)
        # r is symmetric, so its integral is twice that over y ≤ x.
        inner: Floats = np.array(
            [
                2 * theta**2 * theta * x * self._product.damped(theta, x) + 2 * theta * self.h(x)
                for x in nodes / theta
            ]
        )
        return float((weights * inner).sum() / theta)


def by_covariance(moments: Moments, digits: int) -> dict[str, Bounded]:
    covariance = LimitCovariance(moments, digits)
    coarse, fine = covariance._integrals(28), covariance._integrals(40)
    scale = covariance._mean.value**2
    error = covariance._misfit + abs(fine - coarse) + 400 * FLOAT_EPS * (abs(fine) + scale)
    sigma2 = (Bounded(fine + scale * mp.mpf(share), error) for share in VARIANCE_OF_G.values())

    def results(mean: Any, disjoint: Any, sliding: Any) -> dict[str, Any]:
        return quantities(1 / mean, disjoint / mean**2, sliding / mean**2)

    return bounded(results, covariance._mean, *sigma2)


def _level(name: str, value: Any) -> float:
    if check_number(name, value) < 0:
        raise InputError(f"{name} must not be negative, got {value}")
    return float(value)
