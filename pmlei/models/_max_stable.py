"""Models built from maxima of independent Fréchet shocks. All have standard Fréchet margins."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmlei._kernels.recursions import max_recursion
from pmlei.base import ArgumentError, Floats
from pmlei.models._base import Model
from pmlei.models._parameters import parameter


@dataclass(frozen=True)
class IID(Model):
    """Independent values, for which θ = 1."""

    @property
    def theta(self) -> float:
        return 1.0

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        return frechet(n, rng)


@dataclass(frozen=True)
class ARMAX(Model):
    """Xₜ = max(α Xₜ₋₁, (1 - α) Zₜ) with 0 ≤ α < 1, for which θ = 1 - α."""

    alpha: float = parameter("the share of the last value that remains", at_least=0, below=1)

    @property
    def theta(self) -> float:
        return 1 - self.alpha

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        start = frechet(1, rng)[0]
        return max_recursion(start, self.alpha, frechet(n, rng, scale=1 - self.alpha))


@dataclass(frozen=True)
class MovingMaxima(Model):
    """Xₜ = maxⱼ wⱼ Zₜ₋ⱼ, with the weights scaled to sum to 1, for which θ = maxⱼ wⱼ."""

    weights: Sequence[float] = parameter("the weights of the shocks", sequence=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if min(self.weights) < 0 or max(self.weights) == 0:
            raise ArgumentError.of(
                "weights", f"must be non-negative and not all 0, got {self.weights}"
            )

    @property
    def theta(self) -> float:
        return max(self.weights) / sum(self.weights)

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        shocks = frechet(n + len(self.weights) - 1, rng, scale=1 / sum(self.weights))
        x = np.zeros(n)
        for offset, weight in enumerate(reversed(self.weights)):
            np.maximum(x, weight * shocks[offset : offset + n], out=x)
        return x


def frechet(n: int, rng: np.random.Generator, scale: float = 1.0) -> Floats:
    draws = rng.standard_exponential(n)
    return np.divide(scale, draws, out=draws)
