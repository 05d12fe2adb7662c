"""The likelihood interval of the pseudo maximum likelihood estimators."""

import math
from dataclasses import dataclass

from pmlei.results._uncertainty import Wald, critical_value


@dataclass(frozen=True, kw_only=True)
class AdjustedLikelihood(Wald):
    """Adds the interval from the exponential log-likelihood, scaled to match the variance.

    With r = θ / centre it holds the θ for which 2 (r - 1 - log r) ≤ (z · se / maximiser)².
    """

    maximiser: float
    """Where the likelihood peaks before it is moved to the bias-reduced estimate."""

    def limits(self, level: float, method: str) -> tuple[float, float]:
        if method != "likelihood":
            return super().limits(level, method)
        if math.isnan(self.se) or not self.centre > 0:
            return math.nan, math.nan
        from scipy.special import lambertw

        drop = (critical_value(level, self.degrees_of_freedom) * self.se / self.maximiser) ** 2 / 2
        low, high = (-float(lambertw(-math.exp(-1 - drop), branch).real) for branch in (0, -1))
        return self.centre * low, self.centre * high
