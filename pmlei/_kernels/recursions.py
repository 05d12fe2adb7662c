"""The recursions behind the models. Those of first order overwrite their innovations."""

import math

import numpy as np

from pmlei._kernels.arrays import Floats
from pmlei._kernels.compile import kernel


@kernel
def linear_recursion(start: float, factors: Floats, shifts: Floats) -> Floats:
    """Xₜ = Aₜ Xₜ₋₁ + Bₜ."""
    for t in range(shifts.size):
        start = shifts[t] = factors[t] * start + shifts[t]
    return shifts


@kernel
def max_recursion(start: float, factor: float, shocks: Floats) -> Floats:
    """Xₜ = max(a Xₜ₋₁, Zₜ)."""
    for t in range(shocks.size):
        start = shocks[t] = max(factor * start, shocks[t])
    return shocks


@kernel
def max_filter(ar: Floats, ma: Floats, shocks: Floats) -> Floats:
    """Xₜ = max(arᵢ Xₜ₋ᵢ, Zₜ, maⱼ Zₜ₋ⱼ), from rest."""
    x = shocks.copy()
    for t in range(x.size):
        for lag in range(min(ar.size, t)):
            x[t] = max(x[t], ar[lag] * x[t - 1 - lag])
        for lag in range(min(ma.size, t)):
            x[t] = max(x[t], ma[lag] * shocks[t - 1 - lag])
    return x


@kernel
def student_chain(start: float, rho: float, df: float, noise: Floats) -> Floats:
    """Given Xₜ₋₁, Xₜ is a shifted and scaled Student variable on df + 1 degrees of freedom."""
    share = (1 - rho * rho) / (df + 1)
    for t in range(noise.size):
        start = noise[t] = rho * start + math.sqrt(share * (df + start * start)) * noise[t]
    return noise


@kernel
def logistic_chain(start: float, r: float, n: int, rng: np.random.Generator) -> Floats:
    """With V the exponent function at (Xₜ₋₁, Xₜ), draw G = V Xₜ₋₁ and solve for Xₜ.

    P(G > g) = exp((1 - g) / Xₜ₋₁) g^(1 - 1/r) is a product, so G is the lesser of two variables.
    """
    x = np.empty(n)
    for t in range(n):
        log_g = math.log1p(start * rng.standard_exponential())
        if r < 1:
            log_g = min(log_g, r / (1 - r) * rng.standard_exponential())
        start = x[t] = start * math.exp(-log_g - r * math.log(-math.expm1(-log_g / r)))
    return x


@kernel
def husler_reiss_chain(start: float, lam: float, n: int, rng: np.random.Generator) -> Floats:
    """A max-stable pair is the maximum of Poisson shocks that each reach both values.

    Xₜ comes from the shock that made Xₜ₋₁, or from the largest of those that stayed below Xₜ₋₁.
    """
    x = np.empty(n)
    for t in range(n):
        value = start * math.exp(2 * lam * (rng.standard_normal() - lam))
        arrival = rng.standard_exponential()
        while arrival * value < 1:
            if math.exp(2 * lam * (rng.standard_normal() - lam)) < arrival * start:
                value = 1 / arrival
                break
            arrival += rng.standard_exponential()
        start = x[t] = value
    return x
