"""GARCH(1, 1), with leverage and Student noise."""

import math
from dataclasses import dataclass

import numpy as np

from pmlei._kernels.recursions import linear_recursion
from pmlei.base import ArgumentError, Floats, InputError, spell
from pmlei.models._base import FORGOTTEN, LONGEST_MEMORY, Model
from pmlei.models._parameters import parameter

_PAST_STEPS = 1024


@dataclass(frozen=True)
class GARCH(Model):
    """Xₜ = σₜZₜ, where σ²ₜ₊₁ = 1 + Aₜσ²ₜ and Aₜ = (α + γ 1(Zₜ < 0)) Zₜ² + β.

    Z has variance 1. Another constant ω would only scale the series by √ω. The series is
    stationary if E log A < 0, which allows α + β = 1 and a little more.

    Parameters
    ----------
    alpha, beta : float
        Not negative.
    gamma : float
        The leverage of the GJR model, at least -α.
    df : float, optional
        The degrees of freedom of Student noise, above 2. The noise is normal if this is left out.
    """

    alpha: float = parameter("the weight of the last squared value", at_least=0)
    beta: float = parameter("the weight of the last variance", at_least=0)
    gamma: float = parameter("the extra weight after a negative value", default=0.0)
    df: float | None = parameter(
        "the degrees of freedom of Student noise, which is normal without them",
        default=None,
        above=2,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.alpha + self.gamma < 0:
            raise ArgumentError(
                f"GARCH needs alpha + gamma >= 0, got {spell('gamma', self.gamma)}",
                argument="gamma",
            )
        # E log A ≤ log E A, so only a mean of 1 or more calls for the integral.
        if self.alpha + self.gamma / 2 + self.beta >= 1 and (growth := self._growth()) >= 0:
            raise ArgumentError(
                f"{self} has no stationary solution: E log A must be negative, and is "
                f"{growth:.3g}. Lower {spell('alpha')} or {spell('beta')}",
                argument="beta",
            )

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            start, noise = self._start(rng), self._noise(n + 1, rng)
            x = linear_recursion(start, self._factors(noise[:-1]), np.ones(n))
            x = np.multiply(np.sqrt(x, out=x), noise[1:], out=x)
        if not np.isfinite(x).all():
            raise InputError(f"{self} is so close to exploding that its values overflow")
        return x

    def _noise(self, n: int, rng: np.random.Generator) -> Floats:
        if self.df is None:
            return rng.standard_normal(n)
        return rng.standard_t(self.df, n) * math.sqrt(1 - 2 / self.df)

    def _factors(self, noise: Floats) -> Floats:
        weights = self.alpha + self.gamma * (noise < 0) if self.gamma else self.alpha
        return weights * noise**2 + self.beta

    def _growth(self) -> float:
        """E log A."""
        from scipy import stats

        noise = stats.norm() if self.df is None else stats.t(self.df, 0, math.sqrt(1 - 2 / self.df))
        # The trapezoidal rule in log |z| converges fast, even where β = 0.
        logs, step = np.linspace(-40, 40, 1601, retstep=True)
        z = np.concatenate((np.exp(logs), -np.exp(logs)))
        factors = np.maximum(self._factors(z), np.finfo(float).tiny)
        return float(step * (np.log(factors) * np.abs(z) * noise.pdf(z)).sum())

    def _start(self, rng: np.random.Generator) -> float:
        variance = weight = 1.0
        for _ in range(LONGEST_MEMORY // _PAST_STEPS):
            weights = weight * np.cumprod(self._factors(self._noise(_PAST_STEPS, rng)))
            variance, weight = variance + weights.sum(), weights[-1]
            if not FORGOTTEN < weight < math.inf:
                return float(variance)
        raise InputError(f"{self} is too close to exploding for a stationary start")
