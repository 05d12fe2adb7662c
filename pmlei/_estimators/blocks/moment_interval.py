"""The standard error and the default interval of the moment estimators."""

import math
from dataclasses import dataclass

from pmlei._estimators.blocks.blocking import Blocking
from pmlei._estimators.blocks.stable import disjoint_factor
from pmlei.base import Sample
from pmlei.results._uncertainty import Wald, critical_value

MOMENT_INTERVALS = ("score", "log", "normal")
_ENOUGH_BLOCKS = 256
# A sample that happens to lack large clusters gives too high a θ̂ and too low a ĉ at once. This
# is the rise in c for each unit of log(θ̂/θ): that of geometric clusters at θ = 1/2.
_CV2_RISE = 0.5


def cluster_variation(series: Sample, blocking: Blocking, theta: float) -> float:
    """ĉ ≥ 0, from the stable estimate of θ²σ²_dj = (1 + c) / 2."""
    # This bound on θ keeps the pilot blocks from being shorter than it takes to have enough of
    # them, which spares a long series a second ranking.
    bounded = min(theta, _ENOUGH_BLOCKS**2 / (4 * series.n))
    return 2 * disjoint_factor(series, blocking, bounded) - 1


@dataclass(frozen=True, kw_only=True)
class Score(Wald):
    """Adds the interval that judges each lower θ by the variance that would go with it."""

    variance_per_cv2: float
    """The rise in the variance of log θ̂ for each unit of c."""
    methods: tuple[str, ...] = MOMENT_INTERVALS

    def limits(self, level: float, method: str) -> tuple[float, float]:
        if method != "score" or not self.centre > 0:
            return super().limits(level, method)
        critical = critical_value(level, self.degrees_of_freedom)
        reach = critical * self.se / self.centre
        half = critical**2 * _CV2_RISE * self.variance_per_cv2 / 2
        down, up = half + math.hypot(half, reach), min(reach, 700)
        return self.centre * math.exp(-down), self.centre * math.exp(up)
