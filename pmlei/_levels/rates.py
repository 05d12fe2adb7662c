"""How often extremes come, which turns a return period into a quantile of the excesses.

The level for a period is exceeded by one in r of the fitted excesses. The *hazard* is the mean
number of clusters a year that exceed a level, which for m years is -log(1 - 1/m).
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import rel_entr

from pmlei._estimators.thresholds.gaps_likelihood import GapsLikelihood
from pmlei.base import Floats

# The path reaches this many standard errors each way, which serves any confidence level.
_REACH = 9
_NODES = 129


@dataclass(frozen=True, kw_only=True)
class Rate:
    count: int
    """The number of fitted excesses."""
    n: int
    per_year: float
    inflation: float = 1.0
    """The variance of `count`, over what it would be for independent values."""
    theta: float | None = None
    """None if the excesses are cluster peaks, which need no θ."""
    theta_likelihood: GapsLikelihood | None = None
    """None if θ is taken as known."""

    @property
    def share(self) -> float:
        return self.count / self.n

    @property
    def share_se(self) -> float:
        return math.sqrt(self.inflation * self.share * (1 - self.share) / self.n)

    def log_r(self, hazard: float) -> float:
        return float(self._log_r(hazard, self.share, self.theta))

    def hazard(self, log_r: Floats) -> Floats:
        """The inverse of `log_r`."""
        beyond = self.share * np.exp(-log_r)
        if self.theta is None:
            return self.per_year * beyond
        with np.errstate(divide="ignore"):
            return -self.per_year * self.theta * np.log1p(-beyond)

    def variance(self, hazard: float) -> float:
        """That of `log_r`."""
        variance = (self.share_se / self.share) ** 2
        if self.theta is None or self.theta_likelihood is None:
            return variance
        x = hazard / (self.per_year * self.theta)
        slope = x * math.exp(-x) / -math.expm1(-x) / self.theta
        return variance + slope**2 / self.theta_likelihood.observed_information(self.theta)

    def path(self, hazard: float) -> Floats:
        """Rows of log r, rising, and of the signed root of the least deviance that it costs."""
        shares, thetas, roots = self._cheapest
        return np.array([self._log_r(hazard, shares, thetas), roots])

    def _log_r(self, hazard: float, share: Any, theta: Any) -> Any:
        if theta is None:
            return np.log(share * self.per_year / hazard)
        return np.log(share / -np.expm1(-hazard / (self.per_year * theta)))

    @cached_property
    def _cheapest(self) -> tuple[Floats, Any, Floats]:
        """The likeliest share and θ for each value of their product, which is all that r feels.

        A Lagrange multiplier t adds t log(share · θ) to the log-likelihood, as t more events would.
        """
        gaps, count, n = self.theta_likelihood, self.count / self.inflation, self.n / self.inflation
        events = count if gaps is None else min(count, gaps.power)
        tilts = events * np.expm1(np.linspace(-_REACH, _REACH, _NODES) / math.sqrt(events))
        shares = (count + tilts) / (n + tilts)
        falls = n * (rel_entr(self.share, shares) + rel_entr(1 - self.share, 1 - shares))
        thetas: Any = self.theta
        if gaps is not None:
            thetas = np.array([gaps._replace(power=gaps.power + t).maximiser() for t in tilts])
            falls += gaps.at(gaps.maximiser()) - np.array([gaps.at(theta) for theta in thetas])
        return shares, thetas, np.sign(tilts) * np.sqrt(2 * np.maximum(falls, 0))


def likelihood_like(theta: float, se: float) -> GapsLikelihood:
    """A likelihood of the gamma form with this maximum and standard error, which ends at 1."""
    events: Any = (theta / se) ** 2
    return GapsLikelihood(short=0, power=events, total=events / theta, d=0.0)


def hazard_of(period: float) -> float:
    return -math.log1p(-1 / period)
