"""Averages over tail chain paths, with their standard errors and truncation error."""

from collections.abc import Callable
from typing import Any

import numpy as np
from mpmath import mp

from pmlei.base import Floats, InputError
from theory._chains.kernels import TABLE_STEPS, moments_at, path_terms
from theory._chains.paths import BATCH, Chain, Paths, signed_power
from theory._estimators import PML, Estimator, numeric
from theory._numerical.bounded import Bounded, quantities
from theory._numerical.moments import Moments, Point

STANDARD_ERRORS = 4
"""How many of them an error bound holds."""
AIMED_AT = ("theta", "disjoint", "sliding")
# An event that no path shows may still have a chance of this many in the number of paths.
_UNSEEN = 10
# At a standard error of 0.0003.
_MOST_STEPS = 4e8
_KEPT_BATCHES = 8


def pair_table(estimator: Estimator) -> Floats:
    """For `path_terms`. Beyond the ratio e³⁰, the smaller of two values no longer counts."""
    if estimator.power == 1:
        return np.empty(0)
    ratios = np.exp(np.arange(30 * TABLE_STEPS) / TABLE_STEPS)
    table: Floats = numeric(estimator, "pair", "scipy")(1.0, ratios)
    return table


class Tally:
    """Running sums of the terms of `path_terms`."""

    def __init__(self, estimator: Estimator = PML) -> None:
        self._estimator, self._table = estimator, pair_table(estimator)
        self.count = self.steps = self.horizon = 0
        self._lost = 0.0
        self._sums, self._squares, self._shift = np.zeros(5), np.zeros((5, 5)), np.zeros(5)

    def add(self, paths: Paths) -> None:
        terms = path_terms(paths.values, paths.starts, self._table)
        if paths.power_error and not self.count:
            shifted = signed_power(paths.values, 1 + paths.power_error)
            moved = path_terms(shifted, paths.starts, self._table)
            self._shift = (moved - terms).mean(axis=1)
        self.count += terms.shape[1]
        self.steps += max(paths.values.size, BATCH)
        self.horizon = paths.horizon
        self._lost += paths.lost * terms.shape[1]
        self._sums += terms.sum(axis=1)
        self._squares += np.einsum("ip,jp->ij", terms, terms)

    @property
    def means(self) -> Floats:
        return self._sums / self.count

    def standard_errors(self, *, with_index: bool = True) -> dict[str, float]:
        """By the delta method. `with_index` adds the effect of an estimated tail index."""
        covariance = (self._squares / self.count - np.outer(self.means, self.means)) / self.count
        covariance += with_index * np.outer(self._shift, self._shift)
        slopes = self._slopes()
        return {name: max(float(g @ covariance @ g), 0) ** 0.5 for name, g in slopes.items()}

    def results(self) -> dict[str, Bounded]:
        missed = (self._lost + _UNSEEN) / self.count
        # A value W adds pair(W, 1), which for small W is this many times W at most.
        steepest = self._table[-1] if self._table.size else 2
        added = (steepest * self._lost + 4 * float(self._estimator.single) * _UNSEEN) / self.count
        bias = np.array([missed, added, added + missed * self.means[4], 2 * missed, 0])
        errors, slopes = self.standard_errors(), self._slopes()
        found = {
            name: Bounded(
                float(value), STANDARD_ERRORS * errors[name] + float(abs(slopes[name]) @ bias)
            )
            for name, value in self._quantities(self.means).items()
        }
        if found["theta"].error > found["theta"].value / 4:
            raise InputError(
                f"θ is about {self.means[0]:.2g}, too close to 0 for simulation to resolve"
            )
        return found

    def _slopes(self) -> dict[str, Floats]:
        if self.means[0] == 0:
            raise InputError(
                "every path of the tail chain reaches 1, which means θ = 0; paths start at t = 1, "
                "without Θ₀ = 1"
            )
        # A complex step gives the derivative without cancellation.
        moved = [self._quantities(self.means + 1e-30j * unit) for unit in np.eye(5)]
        return {name: np.array([m[name].imag * 1e30 for m in moved], float) for name in moved[0]}

    def _quantities(self, means: Any) -> dict[str, Any]:
        theta, product, joint, square, _ = map(mp.mpmathify, means.tolist())
        relative = numeric(self._estimator, "relative_variances")(theta, product - joint / theta)
        return quantities(theta, *relative) | {"square": square / theta}


def simulate(
    chain: Chain,
    rng: np.random.Generator,
    standard_error: float,
    estimator: Estimator,
    progress: Callable[[int, int], None] | None = None,
) -> Tally:
    """Draw paths until θ and both variances have the standard error, and θ has 1% at most."""
    tally = Tally(estimator)
    for paths in chain(rng, standard_error / 50):
        tally.add(paths)
        whole, own = tally.standard_errors(), tally.standard_errors(with_index=False)
        # More paths cannot make up for a poorly known tail index.
        shortfall = max(
            *(min(whole[name], 2 * own[name]) / standard_error for name in AIMED_AT),
            own["theta"] / tally.means[0] / 0.01,
        )
        needed = int(max(tally.count * shortfall**2, _UNSEEN / standard_error))
        finished = tally.count >= needed
        finished |= tally.steps > _MOST_STEPS * max(1, 3e-4 / standard_error) ** 2
        if progress:
            progress(tally.count, tally.count if finished else needed)
        if finished:
            break
    return tally


def sampled_moments(
    chain: Chain, rng: np.random.Generator, standard_error: float
) -> tuple[Moments, Tally]:
    """The two moments as functions of σ, from as many paths as are cheap to keep."""
    tally, batches = Tally(), chain(rng, standard_error / 50)
    kept = [next(batches) for _ in range(_KEPT_BATCHES)]
    for paths in kept:
        tally.add(paths)
    mean = 1 / tally.results()["theta"].value
    shares = np.array([paths.starts.size - 1 for paths in kept]) / tally.count

    def compute(sigma: Any) -> Point:
        sums = [moments_at(paths.values, paths.starts, float(sigma)) for paths in kept]
        product, lone = mean * (shares @ np.array(sums))
        return Point(mp.mpf(product), mp.mpf(lone), mp.mpf(1e-10) * mean**2)

    # At σ = 0 the sample gives θ E[ζ₁] = 1 exactly, as `Moments.at` assumes.
    return Moments(mp.mpf(mean), mp.zero, compute, cost=tally.steps // 200), tally
