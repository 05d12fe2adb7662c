"""Models built from maxima of independent Fréchet shocks. All have standard Fréchet margins."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmlei._kernels.recursions import max_recursion
from pmlei.base import Floats, InputError, check_number, check_sequence
from pmlei.models._base import Model


@dataclass(frozen=True)
class IID(Model):
    """Independent values, for which θ = 1."""

    @property
    def theta(self) -> float:
        return 1.0

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        return _frechet(n, rng)


@dataclass(frozen=True)
class ARMAX(Model):
    """Xₜ = max(α Xₜ₋₁, (1 - α) Zₜ) with 0 ≤ α < 1, for which θ = 1 - α."""

    alpha: float

    def __post_init__(self) -> None:
        self._check("alpha", "0 <= alpha < 1", lambda alpha: 0 <= alpha < 1)

    @property
    def theta(self) -> float:
        return 1 - self.alpha

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        start = _frechet(1, rng)[0]
        return max_recursion(start, self.alpha, _frechet(n, rng, scale=1 - self.alpha))


@dataclass(frozen=True)
class MovingMaxima(Model):
    """Xₜ = maxⱼ wⱼ Zₜ₋ⱼ, with the weights scaled to sum to 1, for which θ = maxⱼ wⱼ."""

    weights: Sequence[float]

    def __post_init__(self) -> None:
        given = check_sequence("weights", self.weights)
        weights = tuple(check_number("each weight", weight) for weight in given)
        if min(weights) < 0 or max(weights) == 0:
            raise InputError(f"weights must be non-negative and not all 0, got {weights}")
        object.__setattr__(self, "weights", weights)

    @property
    def theta(self) -> float:
        return max(self.weights) / sum(self.weights)

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        shocks = _frechet(n + len(self.weights) - 1, rng, scale=1 / sum(self.weights))
        x = np.zeros(n)
        for offset, weight in enumerate(reversed(self.weights)):
            np.maximum(x, weight * shocks[offset : offset + n], out=x)
        return x


def _frechet(n: int, rng: np.random.Generator, scale: float = 1.0) -> Floats:
    draws = rng.standard_exponential(n)
    return np.divide(scale, draws, out=draws)
