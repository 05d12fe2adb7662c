"""Markov chains that are given by the copula of two successive values."""

import math
from dataclasses import dataclass

import numpy as np

from pmlei._kernels.recursions import husler_reiss_chain, logistic_chain, student_chain
from pmlei.base import Floats
from pmlei.models._base import Model
from pmlei.models._max_stable import frechet
from pmlei.models._parameters import parameter


@dataclass(frozen=True)
class LogisticMarkov(Model):
    """A Markov chain with standard Fréchet margins and the logistic (Gumbel) copula.

    P(X₀ ≤ x, X₁ ≤ y) = exp(-(x^(-1/r) + y^(-1/r))^r), with 0 < r ≤ 1. This r is evd's `dep`, and
    the reciprocal of the Gumbel copula's parameter. r = 1 gives independence.
    """

    r: float = parameter(
        "the dependence, which is strong near 0 and absent at 1", above=0, at_most=1
    )

    @property
    def theta(self) -> float | None:
        return 1.0 if self.r == 1 else None

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        return logistic_chain(frechet(1, rng)[0], self.r, n, rng)


@dataclass(frozen=True)
class HuslerReissMarkov(Model):
    """A Markov chain with standard Fréchet margins and the Hüsler–Reiss copula.

    P(X₁ > x | X₀ > x) tends to 2Φ(-λ), so the dependence fades as λ grows. evd's `dep` is 1/λ.
    θ = exp(-2 Σ Φ(-λ√n) / n).
    """

    # The series for θ takes 80 / λ² terms, and θ is 0.0002 at this bound.
    lam: float = parameter("the dependence, which is strong near 0", at_least=0.01)

    @property
    def theta(self) -> float:
        from scipy.special import ndtr

        n = np.arange(1, 2 + math.ceil((9 / self.lam) ** 2))
        return math.exp(-2 * (ndtr(-self.lam * np.sqrt(n)) / n).sum())

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        return husler_reiss_chain(frechet(1, rng)[0], self.lam, n, rng)


@dataclass(frozen=True)
class StudentMarkov(Model):
    """A Markov chain in which two successive values are bivariate Student.

    `rho` is their correlation parameter, and the margins are Student on `df` degrees of freedom.
    Extremes cluster even at ρ = 0.
    """

    rho: float = parameter("the correlation parameter", above=-1, below=1)
    # Heavier tails than this overflow.
    df: float = parameter("the degrees of freedom", at_least=0.2)

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        start = rng.standard_t(self.df)
        return student_chain(start, self.rho, self.df, rng.standard_t(self.df + 1, n))
