"""The bootstrap intervals of the extremogram, and its band for independence."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pmlei._estimators.thresholds.proportion import Proportion
from pmlei.base import Floats, Ints


@dataclass(frozen=True, eq=False)
class ExtremogramLimits:
    values: Floats
    pairs: Ints
    replicates: Floats
    population: tuple[int, int]
    """The values that could follow an exceedance, and the exceedances among them."""
    one_series: bool
    """Then the value at lag 0 is 1 by definition."""

    @classmethod
    def of(
        cls,
        counts: Ints,
        n_blocks: int,
        n_resamples: int,
        rng: np.random.Generator,
        population: tuple[int, int],
        one_series: bool,
    ) -> Self:
        """`counts` has the joint exceedances and the pairs, by block and lag, less empty blocks."""
        joint, pairs = counts.sum(axis=1)
        values = np.divide(joint, pairs, out=np.full(pairs.size, np.nan), where=pairs > 0)
        # A resample without a pair says nothing, and keeps the estimate.
        replicates, weights = np.tile(values, (n_resamples, 1)), counts.astype(float)
        for row in replicates:
            repeats = np.bincount(rng.integers(n_blocks, size=n_blocks), minlength=n_blocks)
            hits, trials = repeats[: counts.shape[1]] @ weights
            np.divide(hits, trials, out=row, where=trials > 0)
        return cls(values, pairs, replicates, population, one_series)

    def interval(self, level: float) -> tuple[Floats, Floats]:
        """Percentiles, stretched to hold Wilson's interval: rare pairs leave little to resample."""
        limits = np.quantile(self.replicates, [(1 - level) / 2, (1 + level) / 2], axis=0)
        for lag in self._uncertain_lags():
            share = Proportion(self.values[lag], np.nan, trials=self.pairs[lag])
            low, high = share.limits(level, "score")
            limits[:, lag] = min(limits[0, lag], max(low, 0)), max(limits[1, lag], min(high, 1))
        return limits[0], limits[1]

    def independence(self, level: float) -> tuple[Floats, Floats]:
        """In a shuffled series, the values after exceedances are drawn without replacement."""
        from scipy.stats import hypergeom

        lags, limits = self._uncertain_lags(), np.tile(self.values, (2, 1))
        draws, place = np.unique(self.pairs[lags], return_inverse=True)
        joint = hypergeom.ppf([[(1 - level) / 2], [(1 + level) / 2]], *self.population, draws)
        limits[:, lags] = (joint / draws)[:, place]
        return limits[0], limits[1]

    def _uncertain_lags(self) -> Ints:
        lags = np.flatnonzero(self.pairs)
        return lags[lags >= self.one_series]
