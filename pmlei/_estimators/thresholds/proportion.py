"""The interval for an estimate that is a share of dependent trials."""

import math
from dataclasses import dataclass

from pmlei.results._uncertainty import Wald, critical_value


@dataclass(frozen=True, kw_only=True)
class Proportion(Wald):
    """Adds Wilson's score interval, which stays open at an estimate of 1."""

    trials: float
    """The number of independent trials that would give the same variance."""
    methods: tuple[str, ...] = ("score", "normal", "log")

    def limits(self, level: float, method: str) -> tuple[float, float]:
        if method != "score":
            return super().limits(level, method)
        share, pull = self.centre, critical_value(level) ** 2 / self.trials
        middle = (share + pull / 2) / (1 + pull)
        reach = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
        return middle - reach, max(middle + reach, share)
