"""Moments that a user supplies as functions of σ."""

from collections.abc import Callable
from typing import Any

from mpmath import mp

from theory._errors import broken_identity
from theory._numerical.black_box import CHECKED_SIGMAS, FLOATS, TOLERANCE, arithmetic_for
from theory._numerical.moments import FLOAT_EPS, GUARD_DIGITS, Moments, Point, to_mpf

Moment = Callable[[Any], Any]


def given_moments(theta: Any, product: Moment, lone: Moment, digits: int, rounded: bool) -> Moments:
    """`rounded` says that θ came as a float, as the constants inside the functions then will."""
    mean = to_mpf(1 / theta)
    arithmetic = arithmetic_for(digits, lambda sigma: (product(sigma), lone(sigma)))
    probe = arithmetic.sigma(mp.sqrt(0.2))
    floats = any(isinstance(moment(probe), float) for moment in (product, lone))
    eps = mp.eps * 10 ** (GUARD_DIGITS // 4)
    if rounded or floats or arithmetic is FLOATS:
        eps = 16 * FLOAT_EPS

    def both(sigma: Any) -> tuple[Any, Any]:
        sigma = arithmetic.sigma(sigma)
        first = arithmetic.call("product", product, sigma)
        return mp.mpf(first), mp.mpf(arithmetic.call("lone", lone, sigma))

    square, none_lone = both(1)
    _check(mean, square, both)
    # At its two ends, E[ζ₁ 1(ζ₂ = 0)] is known, and shows how precise θ and the function are.
    gap = abs(none_lone) + abs(both(eps**2)[1] - mean)
    # Rounding in a parameter grows with the size of the clusters, as in 1 / (1 - α).
    relative = eps * square / mean + 4 * gap

    def compute(sigma: Any) -> Point:
        first, second = both(sigma)
        return Point(first, second, relative * (first + mean * second))

    return Moments(mean, relative * mean, compute)


def _check(mean: Any, square: Any, both: Callable[[Any], tuple[Any, Any]]) -> None:
    """What the identities of π₂ imply for its two moments."""
    slack = TOLERANCE * mean**2
    for sigma in (1e-14, 1, *CHECKED_SIGMAS):
        product, lone = both(sigma)
        # E[ζ₁] - lone = E[ζ₁ 1(ζ₂ > 0)], which lies between E[ζ₂] = σ/θ and E[ζ₁ζ₂].
        limits = (
            ("E ζ₁ = 1/θ", "E[ζ₁ 1(ζ₂ = 0)]", lone, mean - product, mean * (1 - sigma)),
            ("P(ζ₂ > 0) = σ", "E[ζ₁ 1(ζ₂ = 0)]", lone, 1 - sigma, mp.inf),
            (
                "ζ₂ given ζ₂ > 0 has the law of ζ₁",
                "E[ζ₁ζ₂]",
                product,
                sigma * max(square, mean**2),
                mp.sqrt(sigma) * square,
            ),
        )
        for identity, name, value, low, high in limits:
            if not low - slack <= value <= high + slack:
                side, limit = ("at least", low) if value < low else ("at most", high)
                found = f"{name} is {float(value):.7g}, and must be {side} {float(limit):.7g}"
                raise broken_identity(identity, sigma, found)
