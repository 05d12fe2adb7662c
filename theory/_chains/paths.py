"""Streams of tail chain paths, cut off where the rest is known to be small."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from pmlei.base import Floats, InputError, Ints
from theory._chains.kernels import running_products

BATCH = 2**19
# A path that grows beyond this counts as infinite, and its products cannot overflow.
HUGE = 1e100


class Paths(NamedTuple):
    values: Floats
    starts: Ints
    lost: float
    """A bound on E Σ min(Wₜ, 1) over the steps that were cut off."""
    power_error: float = 0.0
    """The relative standard error of the tail index κ in Wₜ = Θₜ^κ."""
    horizon: int = 0
    """How many steps of a user's sampler were searched for late values."""


Chain: TypeAlias = Callable[[np.random.Generator, float], Iterator[Paths]]
"""Endless batches of paths, given a generator and the `lost` to aim for."""
Draw: TypeAlias = Callable[[np.random.Generator, int], Floats]


def signed_power(values: Floats, power: float) -> Floats:
    if power == 1:
        return np.clip(values, -HUGE, HUGE)
    with np.errstate(over="ignore"):
        return np.copysign(np.minimum(np.abs(values) ** power, HUGE), values)


def product_chain(draw: Draw, power_error: float = 0.0) -> Chain:
    """Wₜ = (a₁ ⋯ aₜ)₊ for independent factors with E|a| ≤ 1."""

    def batches(rng: np.random.Generator, lost: float) -> Iterator[Paths]:
        floor = _floor(np.abs(draw(rng, BATCH // 4)), lost)
        left = np.empty(0)
        while True:
            # Dropping the unfinished path would favour the short ones.
            factors = np.concatenate((left, draw(rng, BATCH)))
            values, starts = running_products(factors, floor)
            if not values.size:
                raise InputError(
                    f"the tail chain has not died out after {BATCH:,} steps: θ is too close to 0"
                )
            left = factors[values.size :]
            yield Paths(values, starts, lost, power_error)

    return batches


def too_slow() -> InputError:
    return InputError("the tail chain dies out too slowly, or not at all: θ is too close to 0")


def _floor(sizes: Floats, lost: float) -> float:
    """The level ε at which paths may stop.

    For p ≤ 1 and ρ = E|a|^p < 1, what follows a value below ε has E Σ min(W, 1) ≤ ε^p ρ / (1 - ρ).
    """
    floors = []
    for power in (0.25, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0):
        terms = sizes**power
        rho = terms.mean() + 4 * terms.std() / np.sqrt(terms.size)
        # Rare large factors can carry the mean unseen, so ρ is taken to be at least 1/2.
        if rho < 1 and (power < 1 or terms.std() < 1e-9):
            floors.append((lost * min((1 - rho) / max(rho, 0.5), 1)) ** (1 / power))
    if not floors:
        raise too_slow()
    return float(max(floors))
