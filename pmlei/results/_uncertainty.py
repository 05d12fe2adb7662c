"""Standard errors and the intervals that follow from them."""

import math
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist
from typing import Protocol


class Uncertainty(Protocol):
    """How an estimate gets its standard error and intervals."""

    @property
    def methods(self) -> tuple[str, ...]:
        """The kinds of interval on offer, the default first."""

    @property
    def se(self) -> float: ...

    def limits(self, level: float, method: str) -> tuple[float, float]:
        """The interval before clipping, or two NaN if there is none."""


@dataclass(frozen=True)
class Wald:
    """Intervals from a standard error, on the scale of θ or of its logarithm."""

    centre: float
    se: float
    methods: tuple[str, ...] = ("normal", "log")
    degrees_of_freedom: float = math.inf

    def limits(self, level: float, method: str) -> tuple[float, float]:
        reach = critical_value(level, self.degrees_of_freedom) * self.se
        if method == "normal":
            return self.centre - reach, self.centre + reach
        if not self.centre > 0:
            return math.nan, math.nan
        # Past this the limits are 0 and infinity to all intents, and exp would overflow.
        factor = math.exp(min(reach / self.centre, 700))
        return self.centre / factor, self.centre * factor


@lru_cache(maxsize=256)
def critical_value(level: float, degrees_of_freedom: float = math.inf) -> float:
    """The two-sided quantile of the normal law, or of Student's."""
    if math.isinf(degrees_of_freedom):
        return -NormalDist().inv_cdf((1 - level) / 2)
    from scipy.special import stdtrit

    return -float(stdtrit(degrees_of_freedom, (1 - level) / 2))
