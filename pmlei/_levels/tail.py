"""The fitted tail: levels, their errors and limits, and the hazard of a given level.

All is in excesses over the threshold. `ReturnLevels` adds the threshold and the sign.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel, hyp1f1

from pmlei._kernels.pareto import profile_deviance, stretched
from pmlei._levels.integrated import Integrated
from pmlei._levels.pareto import Pareto
from pmlei._levels.rates import Rate, hazard_of
from pmlei.base import Floats
from pmlei.results._tail import Parameters
from pmlei.results._uncertainty import critical_value

# A limit this many times further from the threshold than the estimate, or nearer, is none.
_FARTHEST = math.log(1e6)
# No data have a level of this many largest excesses, and the intervals would overflow past it.
_ABSURD = 1e60


@dataclass(frozen=True, eq=False)
class FittedTail:
    fit: Pareto
    rate: Rate
    covariance: Floats
    """Of (σ, ξ), in the unit of `fit`."""
    design_effect: float
    """For the integrated interval, which allows for dependence even if `covariance` does not."""

    @property
    def parameters(self) -> Parameters:
        fit, units = self.fit, np.array([self.fit.unit, 1.0])
        return Parameters(
            scale=fit.scale * fit.unit,
            shape=fit.shape,
            errors=np.sqrt(np.diag(self.covariance)) * units,
            correlation=self.covariance[0, 1] / math.sqrt(np.diag(self.covariance).prod()),
            log_likelihood=fit.log_likelihood - fit.count * math.log(fit.unit),
            excesses=fit.excesses * fit.unit,
        )

    def excess(self, period: float) -> float:
        """NaN if the threshold itself has a longer period."""
        return self.quantile(self.rate.log_r(hazard_of(period)))

    def quantile(self, log_r: float) -> float:
        """What one in r of the fitted excesses exceeds."""
        if log_r <= 0:
            return math.nan
        return self.fit.unit * self.fit.scale * log_r * float(exprel(self.fit.shape * log_r))

    def hazard(self, excesses: Floats) -> Floats:
        ratio, unit = self.fit.shape / self.fit.scale, self.fit.unit
        reach = np.array([stretched(excess / unit, ratio) for excess in excesses])
        return self.rate.hazard(reach / self.fit.scale)

    def se(self, period: float, *, rate_known: bool = False) -> float:
        """By the delta method."""
        hazard, scale = hazard_of(period), self.fit.scale
        log_r = self.rate.log_r(hazard)
        if log_r <= 0:
            return math.nan
        if self.excess(period) > _ABSURD * self.fit.unit:
            return math.inf
        x = self.fit.shape * log_r
        # The hypergeometric function is twice the derivative of exprel, and is smooth at 0.
        gradient = np.array([log_r * exprel(x), scale * log_r**2 * hyp1f1(2, 3, x) / 2])
        variance = gradient @ self.covariance @ gradient
        if not rate_known:
            variance += (scale * math.exp(x)) ** 2 * self.rate.variance(hazard)
        return self.fit.unit * math.sqrt(variance)

    def limits(self, period: float, level: float, kind: str) -> tuple[float, float]:
        """The nearer is NaN if it falls short of the threshold. The farther may be infinite."""
        excess, critical = self.excess(period), critical_value(level)
        if math.isnan(excess):
            return math.nan, math.nan
        if math.isinf(se := self.se(period)):
            return math.nan, math.inf
        if kind == "normal":
            return excess - critical * se, excess + critical * se
        score = self._score(hazard_of(period), excess / self.fit.unit, kind)
        step = min(critical * se / excess, 1.0)
        near, far = (_distance(score, side, critical, step) for side in (-1, 1))
        return excess * math.exp(-near) if near < math.inf else math.nan, excess * math.exp(far)

    def _score(self, hazard: float, estimate: float, kind: str) -> Callable[[float], float]:
        """From the logarithm of a level's ratio to the estimate, to about a standard normal."""
        if kind == "integrated":
            variance = replace(self.rate, inflation=self.design_effect).variance(hazard)
            log_r, integrated = self.rate.log_r(hazard), self._integrated
            return lambda x: integrated.normal_score(estimate * math.exp(x), log_r, variance)
        fit, path = self.fit, self.rate.path(hazard)
        best = np.array([fit.scale, fit.shape, fit.log_likelihood])
        forms = np.array([fit.information, np.linalg.inv(self.covariance)])

        def signed_root(x: float) -> float:
            if x == 0:
                return 0.0
            deviance = profile_deviance(estimate * math.exp(x), fit.excesses, best, forms, path)
            return math.copysign(math.sqrt(min(deviance, 1e4)), x)

        return signed_root

    @cached_property
    def _integrated(self) -> Integrated:
        return Integrated(self.fit, self.design_effect)


def _distance(score: Callable[[float], float], side: int, critical: float, step: float) -> float:
    """How far to one side of 0 the score first reaches the critical value."""

    @lru_cache
    def margin(distance: float) -> float:
        return side * score(side * distance) - critical

    inner, outer = 0.0, step
    if margin(inner) >= 0:
        return 0.0
    while margin(outer) < 0:
        if outer >= _FARTHEST:
            return math.inf
        inner, outer = outer, min(2 * outer, _FARTHEST)
    return float(brentq(margin, inner, outer, xtol=1e-6 * step))
