"""Cluster laws as a user would write them, and their closed forms."""

import math
from fractions import Fraction

from mpmath import mp

NAMES = ("theta", "sigma2_disjoint", "sigma2_sliding", "disjoint", "sliding")


def armax_pmf(alpha, library=math):
    """π₂ of Section 6.1, in the arithmetic of `alpha` and `library`."""

    def pi2(i, j, sigma):
        z = int(library.floor(library.log(sigma) / library.log(alpha)))
        if j == 0:
            if i <= z:
                return (1 - alpha) * alpha ** (i - 1)
            return alpha**z - sigma if i == z + 1 else 0
        if i == j + z:
            return alpha ** (j - 1) * (sigma - alpha ** (z + 1))
        if i == j + z + 1:
            return alpha ** (j - 1) * (alpha ** (z + 1) - alpha * sigma)
        return 0

    return pi2


def precise_armax_pmf(text):
    return lambda i, j, sigma: armax_pmf(mp.mpf(text), mp)(i, j, sigma)


def shape_pmf(shape):
    """π₂ for one shape: with V uniform, ζ₁ counts the Q > V and ζ₂ those with σQ > V."""
    q = [*sorted(shape, reverse=True), 0]

    def pi2(i, j, sigma):
        if i >= len(q):
            return 0
        top = q[i - 1] if j == 0 else min(q[i - 1], sigma * q[j - 1])
        return max(top - max(q[i], sigma * q[j]), 0) / q[0]

    return pi2


def echo_pmf(p):
    """Clusters of a geometric number of equal values."""
    return lambda i, j, sigma: (1 - p) * p ** (i - 1) * {i: sigma, 0: 1 - sigma}.get(j, 0)


def five(theta, relative):
    """The five results from θ and θ²σ²_dj, as Fractions or mpmath numbers, to 120 digits."""
    with mp.workdps(120):
        theta, relative = (
            mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpf(x)
            for x in (theta, relative)
        )
        sliding = relative - 3 + 4 * mp.log(2)
        values = (relative / theta**2, sliding / theta**2, relative * theta**2, sliding * theta**2)
        return dict(zip(NAMES, (theta, *values), strict=True))


def armax_truth(alpha):
    alpha = Fraction(str(alpha))
    return five(1 - alpha, (1 + alpha) / 2)


def echo_truth(p):
    """Cov(ζ₁, ζ₂ | ζ₂ > 0) is the variance p / (1 - p)² of the size."""
    p = Fraction(str(p))
    return five(1 - p, (1 + p) / 2)


def truth_of(result):
    with mp.workdps(120):
        return {name: mp.mpf(getattr(result, name).evalf(120)) for name in NAMES}


def misses(result, truth):
    """Each error as a share of its bound."""
    with mp.workdps(120):
        gaps = {name: abs(mp.mpf(getattr(result, name)) - truth[name]) for name in NAMES}
        return {name: float(gap and gap / result.errors[name]) for name, gap in gaps.items()}


def assert_within_bounds(result, truth):
    assert max(misses(result, truth).values()) <= 1, misses(result, truth)
