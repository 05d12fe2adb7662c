"""Standard errors and intervals by resampling, worked out when first asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from pmlei.base import Floats, Ints, check_rng
from pmlei.results._uncertainty import Wald

BOOTSTRAP_INTERVALS = ("normal", "log", "percentile")


class Units(Protocol):
    """A sample in nearly independent pieces. It holds nothing of the caller's array."""

    @property
    def count(self) -> int: ...

    def theta(self, repeats: Ints) -> float:
        """The estimate from a sample that holds each piece so many times."""


@dataclass(frozen=True)
class Bootstrap:
    centre: float
    make_units: Callable[[], Units]
    n_resamples: int
    seed: int
    methods: tuple[str, ...] = BOOTSTRAP_INTERVALS

    @cached_property
    def replicates(self) -> Floats:
        units, rng = self.make_units(), np.random.default_rng(self.seed)
        count = units.count
        thetas = np.empty(self.n_resamples)
        for i in range(self.n_resamples):
            thetas[i] = units.theta(np.bincount(rng.integers(count, size=count), minlength=count))
        # A resample with an exceedance in every block, or in none, counts as the largest.
        finite = np.isfinite(thetas)
        thetas[~finite] = thetas[finite].max(initial=1.0)
        return thetas

    @property
    def se(self) -> float:
        return float(self.replicates.std(ddof=1))

    def limits(self, level: float, method: str) -> tuple[float, float]:
        if method != "percentile":
            return Wald(self.centre, self.se).limits(level, method)
        low, high = np.quantile(self.replicates, [(1 - level) / 2, (1 + level) / 2])
        return float(low), float(high)


def seeded_resampling(n_resamples: int, rng: Any) -> tuple[int, int]:
    """The number of resamples and a seed, drawn now so that later use of `rng` changes nothing."""
    is_seed = type(rng) in (int, float) and rng >= 0 and rng % 1 == 0
    seed = int(rng) if is_seed else int(check_rng(rng).integers(2**63))
    return n_resamples, seed


def no_bootstrap(theta: float) -> Wald:
    """For a sample with nothing to resample. The estimate's notes must say so."""
    return Wald(theta, np.nan, BOOTSTRAP_INTERVALS)
