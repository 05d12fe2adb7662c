"""Models that are, on some scale, a recursion Xₜ = Aₜ Xₜ₋₁ + Bₜ."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmlei._kernels.recursions import linear_recursion
from pmlei.base import Floats, InputError, spell
from pmlei.models._base import FORGOTTEN, LONGEST_MEMORY, Model
from pmlei.models._parameters import parameter

_ARCH_LEVEL = 2e-5


def tail_index_of_noise() -> Any:
    # Heavier noise than this overflows.
    return parameter("the degrees of freedom of the Student noise", default=1.0, at_least=0.1)


@dataclass(frozen=True)
class _ARCHFamily(Model):
    lam: float = parameter("the weight of the last value in the variance", above=0, below=1)

    def _squares(self, noise: Floats, rng: np.random.Generator) -> Floats:
        start, weight = 0.0, 1.0
        while weight > FORGOTTEN:
            weights = weight * np.cumprod(self.lam * rng.standard_normal(64) ** 2)
            start, weight = start + _ARCH_LEVEL / self.lam * weights.sum(), weights[-1]
        squares = noise**2
        return linear_recursion(start, self.lam * squares, _ARCH_LEVEL * squares)


class SquaredARCH(_ARCHFamily):
    """Xₜ = (2·10⁻⁵ + λ Xₜ₋₁) Zₜ², with standard normal Zₜ and 0 < λ < 1."""

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        return self._squares(rng.standard_normal(n), rng)


class ARCH(_ARCHFamily):
    """Xₜ = (2·10⁻⁵ + λ Xₜ₋₁²)^½ Zₜ, with standard normal Zₜ and 0 < λ < 1."""

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        noise = rng.standard_normal(n)
        return np.copysign(np.sqrt(self._squares(noise, rng)), noise)


@dataclass(frozen=True)
class ClaytonMarkov(Model):
    """A Markov chain with uniform margins and the survival Clayton copula, 0 < v ≤ 15."""

    # Beyond 15 the chain's working scale can overflow.
    v: float = parameter("the dependence, which is weak near 0", above=0, at_most=15)

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        # Inverting the conditional copula is linear in S = (1 - U)^-v - 1: Sₜ = Aₜ (Sₜ₋₁ + 1).
        start = math.expm1(self.v * rng.standard_exponential())
        factors = np.expm1(self.v / (1 + self.v) * rng.standard_exponential(n))
        return -np.expm1(np.log1p(linear_recursion(start, factors, factors.copy())) / -self.v)


@dataclass(frozen=True)
class AR1(Model):
    """Xₜ = φ Xₜ₋₁ + Zₜ with |φ| < 1 and Student noise on `tail_index` degrees of freedom.

    The default is Cauchy noise. With κ the tail index, θ = 1 - φ^κ for φ ≥ 0, and
    1 - |φ|^(2κ) for φ < 0.
    """

    phi: float = parameter("the weight of the last value", above=-1, below=1)
    tail_index: float = tail_index_of_noise()

    @property
    def theta(self) -> float:
        return float(1 - abs(self.phi) ** (self.tail_index * (1 if self.phi >= 0 else 2)))

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        noise = rng.standard_t(self.tail_index, n)
        return linear_recursion(self._start(rng), np.full(n, self.phi), noise)

    def _start(self, rng: np.random.Generator) -> float:
        if self.tail_index == 1 or self.phi == 0:
            return float(rng.standard_t(self.tail_index) / (1 - abs(self.phi)))
        memory = math.ceil(math.log(FORGOTTEN, abs(self.phi)) / min(self.tail_index, 1))
        if memory > LONGEST_MEMORY:
            raise InputError(f"{spell('phi', self.phi)} is too close to ±1 for a stationary start")
        return float(
            (self.phi ** np.arange(memory) * rng.standard_t(self.tail_index, memory)).sum()
        )
