"""Cluster laws as a user would write them, and their closed forms."""

import math
from fractions import Fraction

from mpmath import mp
from scipy.special import gammainc

NAMES = ("theta", "sigma2_disjoint", "sigma2_sliding", "disjoint", "sliding")
# θ, θ⁴σ²_dj and θ⁴σ²_sl from an independent simulation of 4 million paths each.
TABLE_STANDARD_ERROR = 0.0004
TABLE = [
    ("squared_arch", 0.1, 0.9975, 0.4988, 0.2725),
    ("squared_arch", 0.5, 0.7221, 0.3568, 0.2383),
    ("squared_arch", 0.9, 0.4587, 0.1972, 0.1493),
    ("squared_arch", 0.99, 0.4134, 0.1695, 0.1306),
    ("arch", 0.1, 0.9988, 0.4994, 0.2725),
    ("arch", 0.5, 0.8317, 0.4146, 0.2573),
    ("arch", 0.7, 0.7189, 0.3514, 0.2339),
    ("arch", 0.99, 0.5654, 0.2592, 0.1865),
    ("clayton_markov", 0.23, 0.9495, 0.4754, 0.2704),
    ("clayton_markov", 0.41, 0.8002, 0.4002, 0.2545),
    ("clayton_markov", 0.68, 0.5927, 0.2813, 0.2014),
    ("clayton_markov", 1.06, 0.4009, 0.1629, 0.1264),
    ("clayton_markov", 1.90, 0.2025, 0.0546, 0.0452),
]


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


def uniform_decay_pmf(i, j, sigma):
    """Each value of a cluster is the last times a uniform factor, so every cell has mass.

    Its θ and σ² are those of ARMAX(1/2): ζ₂ is geometric, and ζ₁ - ζ₂ is independent of it.
    """
    depth = -math.log(sigma)
    if j == 0:
        return 0.5**i * gammainc(i, 2 * depth)
    return sigma**2 * 0.5**j * depth ** (i - j) / math.factorial(i - j)


def plateau_pmf(pi):
    """Clusters of equal values, for which θ²σ²_dj = θ² E[ζ₁²] / 2."""
    return lambda i, j, sigma: {i: sigma, 0: 1 - sigma}.get(j, 0) * pi(i) if j in (0, i) else 0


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


def truth_of(result):
    with mp.workdps(120):
        return {name: mp.mpf(getattr(result, name).evalf(120)) for name in NAMES}


def misses(result, truth):
    """Each error as a share of its bound."""
    with mp.workdps(120):
        gaps = {name: abs(mp.mpf(getattr(result, name)) - truth[name]) for name in NAMES}
        return {name: float(gap / result.errors[name]) for name, gap in gaps.items()}


def assert_within_bounds(result, truth):
    assert max(misses(result, truth).values()) <= 1, misses(result, truth)
