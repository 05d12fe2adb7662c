"""The moment estimators as theory sees them: a weight on σ, and a variance without clustering.

Each solves for θ the mean of f(Ẑ), with f(x) = xᵃ, log x (taken as a = 0) or exp(-x). The cluster
law enters its variance only through θ and the integral

    I = ∫₀¹ w(σ) D(σ) dσ,    D(σ) = θ E[ζ₁ζ₂] - E[ζ₁ 1(ζ₂ > 0)],

where w(σ) = 2 Γ(1 + 2a) / Γ(1 + a)² σ^(a - 1) (1 + σ)^(-1 - 2a). The madogram has the w of a = 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import sympy
from sympy import S, atan, gamma, log, pi, sqrt

from pmlei.base import ArgumentError, check_choice, check_number, spell
from theory._arguments import exact

NAMES = ("pml", "cfg", "madogram", "root")
# Those of `pmlei.root`. CFG is the limit of large p.
_SMALLEST_P, _LARGEST_P = 0.1, 1000


@dataclass(frozen=True)
class Estimator:
    name: str
    power: Any
    """The a of the weight."""

    def __str__(self) -> str:
        return f"root, p = {float(1 / self.power):g}" if self.name == "root" else self.name

    @cached_property
    def _gamma_ratio(self) -> Any:
        return gamma(1 + 2 * self.power) / gamma(1 + self.power) ** 2

    def weight(self, sigma: Any) -> Any:
        a = self.power
        return 2 * self._gamma_ratio * sigma ** (a - 1) * (1 + sigma) ** (-1 - 2 * a)

    @cached_property
    def single(self) -> Any:
        """∫ w(σ) σ dσ, which is half of `pair(1, 1)`."""
        a = self.power
        return 2 * log(2) if a == 0 else sympy.expand((1 - self._gamma_ratio / 4**a) / a)

    def pair(self, p: Any, q: Any) -> Any:
        """∫ w(σ) (min(p, σq) + min(q, σp)) dσ, for two positive values of one cluster."""
        a = self.power
        if p == q:
            return 2 * p * self.single
        if a == 1:
            return 2 * p * q / (p + q)
        if a == 0:
            return 2 * p * log(1 + q / p) + 2 * q * log(1 + p / q)
        if a == S.Half:
            return 8 / pi * (q * atan(sqrt(p / q)) + p * atan(sqrt(q / p)) - sqrt(p * q))
        beta = sympy.betainc_regularized
        return 2 / a * (q * beta(a + 1, a, 0, p / (p + q)) + p * beta(a + 1, a, 0, q / (p + q)))

    def relative_variances(self, theta: Any, integral: Any) -> tuple[Any, Any]:
        """Those of √k (θ̂/θ - 1) for disjoint and sliding blocks, given θ and I."""
        if self.name != "madogram":
            disjoint, sliding = self._without_clustering()
            return disjoint + theta * integral, sliding + theta * integral
        rate, clustering = 1 + theta, (1 + theta) * integral
        overlap = 4 * rate**3 / theta**3 * log(2 * rate / (2 + theta))
        sliding = overlap - 2 * rate**2 / theta**2 - rate / (2 * theta)
        return rate / (2 * (2 + theta)) + clustering, sliding + clustering

    def _without_clustering(self) -> tuple[Any, Any]:
        """The relative variances if F were known, less what the ranks take off."""
        a = self.power
        if a == 0:
            disjoint, sliding = pi**2 / 6, 8 * log(2) - 4
        else:
            disjoint = (self._gamma_ratio - 1) / a**2
            # The general form is 0/0 at these two powers.
            sliding = {S.One: 4 * log(2) - 2, S.Half: 8 - 32 * log(2) / pi}.get(a)
            if sliding is None:
                cross = gamma(2 * a - 1) * (1 - 2 ** (1 - 2 * a)) / gamma(1 + a) ** 2
                sliding = (2 / a - 4 * cross) / (1 - a)
        return sympy.expand(disjoint - self.single), sympy.expand(sliding - self.single)


PML = Estimator("pml", S.One)


def estimator_named(name: Any, p: Any = 2) -> Estimator:
    check_choice("estimator", name, NAMES)
    if not _SMALLEST_P <= check_number("p", p) <= _LARGEST_P:
        raise ArgumentError.of("p", f"must lie between {_SMALLEST_P} and {_LARGEST_P}, got {p}")
    if name != "root" and p != 2:
        raise ArgumentError.of("p", f"belongs to {spell('estimator', 'root')}, not to {name}")
    powers = {"cfg": S.Zero, "root": 1 / exact("p", p)}
    return Estimator(name, powers.get(name, S.One))


@cache
def numeric(estimator: Estimator, method: str, library: str = "mpmath") -> Callable[..., Any]:
    """One of the estimator's formulas as a function of numbers: mpmath's, or arrays for scipy."""
    symbols = sympy.symbols("x y", positive=True)[: 1 if method == "weight" else 2]
    function: Callable[..., Any] = sympy.lambdify(
        symbols, getattr(estimator, method)(*symbols), library
    )
    return function
