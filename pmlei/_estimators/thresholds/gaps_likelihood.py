"""The likelihood of the K-gaps and D-gaps models, with its information and interval."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from pmlei._kernels import gaps
from pmlei.results._uncertainty import Wald, critical_value


class GapsLikelihood(NamedTuple):
    """l(θ) = short · log(1 - θ exp(-θd)) + power · log θ - total · θ."""

    short: int
    """The number of times of at most K or D."""
    power: int
    """2 for each longer time, and 1 for each longer censored one."""
    total: float
    """The sum of the longer times, each less K in the K-gaps model, times the exceedance rate."""
    d: float
    """D times the exceedance rate, or 0 in the K-gaps model."""

    def at(self, theta: float) -> float:
        return gaps.log_likelihood(theta, *self)

    def maximiser(self) -> float:
        return gaps.maximise(*self)

    def observed_information(self, theta: float) -> float:
        from_long = self.power / theta**2 if self.power else 0.0
        from_short = -self.short * gaps.short_derivatives(theta, self.d)[1] if self.short else 0.0
        return from_long + from_short

    def profile_information(self, theta: float) -> float:
        """What is left once the exceedance rate q is estimated too.

        The lengths of the long times then inform on θq alone, and they are half of their part.
        """
        return self.observed_information(theta) - (self.power / theta**2 / 2 if self.power else 0.0)

    def expected_information(self, theta: float, n_whole: int, n_censored: int) -> float:
        long = theta * math.exp(-theta * self.d)
        if long in (0, 1):
            return math.inf
        from_short = (long - 1) * gaps.short_derivatives(theta, self.d)[1]
        return n_whole * from_short + (2 * n_whole + n_censored) * long / theta**2


@dataclass(frozen=True, kw_only=True)
class LikelihoodRatio(Wald):
    """Adds the interval of the θ in [0, 1] that a likelihood ratio test accepts."""

    likelihood: GapsLikelihood
    inflation: float = 1.0
    """The ratio of the variance to the one that the likelihood implies."""
    methods: tuple[str, ...] = ("likelihood", "normal", "log")

    def limits(self, level: float, method: str) -> tuple[float, float]:
        if method != "likelihood":
            return super().limits(level, method)
        from scipy.optimize import brentq

        cutoff = self.likelihood.at(self.centre) - self.inflation * critical_value(level) ** 2 / 2

        def margin(theta: float) -> float:
            # Bounded, because the log-likelihood may be infinite at 0 and at 1.
            return max(self.likelihood.at(theta) - cutoff, -1e6)

        # The D-gaps likelihood can have two peaks. The interval then spans both.
        may_have_two = self.likelihood.d and self.likelihood.power
        peaks = gaps.peaks(*self.likelihood).tolist() if may_have_two else []
        accepted = [self.centre, *(theta for theta in peaks if margin(theta) >= 0)]
        low, high = (
            end if margin(end) >= 0 else float(brentq(margin, end, inner, xtol=1e-14))
            for end, inner in ((0.0, min(accepted)), (1.0, max(accepted)))
        )
        return low, high
