"""The two moments of a cluster law, as the numerical routes see them."""

from bisect import bisect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from mpmath import mp

FLOAT_EPS = 2.0**-52
GUARD_DIGITS = 20


def working_precision(digits: int) -> Any:
    """The context in which moments are built and used, and in which a user's function runs."""
    return mp.workdps(digits + GUARD_DIGITS)


class Point(NamedTuple):
    product: Any
    """E[ζ₁ζ₂]."""
    lone: Any
    """E[ζ₁ 1(ζ₂ = 0)]."""
    noise: Any
    """A bound on the error of `product`, plus that of `lone` / θ."""


@dataclass(frozen=True)
class Moments:
    mean: Any
    """E[ζ₁] = 1/θ."""
    mean_error: Any
    compute: Callable[[Any], Point]
    """The moments at 0 < σ ≤ 1."""
    cost: int = 1
    """Roughly how many terms one point takes."""

    def at(self, sigma: Any) -> Point:
        # Formulas are apt to fail at 0, where no cluster reaches the higher level.
        if sigma == 0:
            return Point(mp.zero, self.mean, self.mean * self.mean_error)
        return self.compute(sigma)


def known_moments(mean: Any, both: Callable[[Any], tuple[Any, Any]], cost: int = 1) -> Moments:
    """From our own formulas, which lose at most half of the guard digits."""
    loss = mp.eps * 10 ** (GUARD_DIGITS // 2)

    def compute(sigma: Any) -> Point:
        product, lone = both(sigma)
        return Point(product, lone, loss * (product + mean**2))

    return Moments(mean, loss * mean, compute, cost)


def armax_moments(exact_alpha: Any) -> Moments:
    """The moments as Section 6.1 prints them, so that quadrature checks the symbolic sums."""
    theta = to_mpf(1 - exact_alpha)
    spare = max(0, -2 * mp.mag(theta))

    def both(sigma: Any) -> tuple[Any, Any]:
        with mp.extraprec(spare):
            alpha = to_mpf(exact_alpha)
            z = mp.floor(mp.log(sigma) / mp.log(alpha))
            power = alpha ** (z + 1)
            product = (power + sigma * (1 + z * theta)) / theta**2
            return product, (1 - power) / theta - sigma * (z + 1)

    return known_moments(1 / theta, both)


def shape_moments(shapes: Sequence[Iterable[Any]], probabilities: Sequence[Any]) -> Moments:
    rising = [sorted(map(to_mpf, shape)) for shape in shapes]
    sums = [list(accumulate(shape, initial=mp.zero)) for shape in rising]
    mixture = list(zip(map(to_mpf, probabilities), rising, sums, strict=True))

    def capped(shape: list[Any], sums: list[Any], cap: Any) -> Any:
        """Σ min(Qₛ, cap)."""
        below = bisect(shape, cap)
        return sums[below] + cap * (len(shape) - below)

    def both(sigma: Any) -> tuple[Any, Any]:
        product = lone = mp.zero
        for probability, shape, sums in mixture:
            product += probability * mp.fsum(capped(shape, sums, sigma * q) for q in shape)
            lone += probability * (sums[-1] - capped(shape, sums, sigma))
        return product, lone

    mean = mp.fsum(probability * sums[-1] for probability, _, sums in mixture)
    return known_moments(mean, both, 10 * sum(map(len, rising)))


def to_mpf(number: Any, where: dict[Any, Any] | None = None) -> Any:
    """A sympy expression at the working precision, with the numbers `where` for its symbols."""
    if isinstance(number, float):
        return mp.mpf(number)
    return mp.mpf(number.evalf(mp.dps + 5, subs=where, maxn=10 * mp.dps + 1000))
