"""The generalised Pareto likelihood, for excesses y scaled so that the largest is 1.

With τ = ξ/σ and A(τ) = Σ log(1 + τy)/τ, the log-likelihood is -N log σ - A/σ - τA. One pass over
the data therefore serves every σ. Searches run over s, where τ = exp(sinh s) - 1: that keeps every
excess within the support, and reaches the heaviest tails in a few units.
"""

import numpy as np

from pmlei._kernels.arrays import Floats
from pmlei._kernels.compile import kernel

LOWEST, HIGHEST = -3.7, 5.1
"""The range of s. Below it, 1 + τ is lost in rounding."""

_GOLDEN = 0.6180339887498949
_SECTIONS = 30
_SCAN = 22


@kernel
def ratio_at(s: float) -> float:
    return float(np.expm1(np.sinh(s)))


@kernel
def stretched(excess: float, ratio: float) -> float:
    """log(1 + τy)/τ, which is exponential with mean σ. It is infinite past the end point."""
    if ratio * excess <= -1:
        return np.inf
    return float(np.log1p(ratio * excess) / ratio) if ratio != 0 else excess


@kernel
def stretched_all(excess: float, ratios: Floats) -> Floats:
    return np.array([stretched(excess, ratio) for ratio in ratios])


@kernel
def stretched_sum(excesses: Floats, ratio: float) -> float:
    total = 0.0
    for excess in excesses:
        total += stretched(excess, ratio)
    return total


@kernel
def stretched_sums(excesses: Floats, nodes: Floats) -> tuple[Floats, Floats]:
    """τ and A(τ) at each s of `nodes`."""
    ratios, sums = np.empty(nodes.size), np.empty(nodes.size)
    for i in range(nodes.size):
        ratios[i] = ratio_at(nodes[i])
        sums[i] = stretched_sum(excesses, ratios[i])
    return ratios, sums


@kernel
def log_likelihood(count: int, scale: float, ratio: float, total: float) -> float:
    return float(-count * np.log(scale) - total / scale - ratio * total)


@kernel
def profile_deviance(
    excess: float, excesses: Floats, best: Floats, forms: Floats, path: Floats
) -> float:
    """The least deviance of the parameters that put a return level `excess` above the threshold.

    `best` holds σ, ξ and the log-likelihood at the estimate. `forms` holds the observed
    information and the inverse of the covariance that the likelihood is adjusted to. The rows of
    `path` are log r, rising, and the signed root of the least deviance that it costs.

    A scan finds the valley, and golden sections descend it. Neither minds that the least value may
    lie at ξ = -1 or beside the end point, where Newton's method fails.
    """
    step = (HIGHEST - LOWEST) / _SCAN
    centre, least = 0.0, np.inf
    for i in range(_SCAN + 1):
        value = _least_over_rate(LOWEST + i * step, excess, excesses, best, forms, path)
        if value < least:
            centre, least = LOWEST + i * step, value
    low, high = max(centre - step, LOWEST), centre + step
    s = high - _GOLDEN * (high - low)
    value = _least_over_rate(s, excess, excesses, best, forms, path)
    for _ in range(_SECTIONS):
        other = _least_over_rate(low + high - s, excess, excesses, best, forms, path)
        low, high, s, value = _narrow(low, high, s, value, other)
    return max(min(value, least), 0.0)


@kernel
def _narrow(
    low: float, high: float, x: float, value: float, other: float
) -> tuple[float, float, float, float]:
    """One golden section, given the `value` at x and the `other` at its mirror image.

    Ties move up, since both searches meet infinite values at their lower ends.
    """
    mirror = low + high - x
    left, right = (x, mirror) if x < mirror else (mirror, x)
    at_left, at_right = (value, other) if x < mirror else (other, value)
    if at_left < at_right:
        return low, right, left, at_left
    return left, high, right, at_right


@kernel
def _least_over_rate(
    s: float, excess: float, excesses: Floats, best: Floats, forms: Floats, path: Floats
) -> float:
    ratio = ratio_at(s)
    reach = stretched(excess, ratio)
    if reach == np.inf:
        return np.inf
    given = (excesses.size, ratio, stretched_sum(excesses, ratio), reach)
    low, high = 0.0, path.shape[1] - 1.0
    place = high - _GOLDEN * high
    value = _deviance(place, given, best, forms, path)
    for _ in range(_SECTIONS):
        other = _deviance(low + high - place, given, best, forms, path)
        low, high, place, value = _narrow(low, high, place, value, other)
    return value


@kernel
def _deviance(
    place: float, given: tuple[int, float, float, float], best: Floats, forms: Floats, path: Floats
) -> float:
    count, ratio, total, reach = given
    i = min(int(place), path.shape[1] - 2)
    log_r = path[0, i] + (place - i) * (path[0, i + 1] - path[0, i])
    root = path[1, i] + (place - i) * (path[1, i + 1] - path[1, i])
    # The level's equation is σ log r = reach. Below ξ = -1 the likelihood has no bound.
    if log_r <= 0 or ratio * reach < -log_r:
        return np.inf
    scale = reach / log_r
    a, b = scale - best[0], ratio * scale - best[1]
    plain = forms[0, 0, 0] * a * a + 2 * forms[0, 0, 1] * a * b + forms[0, 1, 1] * b * b
    adjusted = forms[1, 0, 0] * a * a + 2 * forms[1, 0, 1] * a * b + forms[1, 1, 1] * b * b
    fall = best[2] - log_likelihood(count, scale, ratio, total)
    return float(root**2 + (2 * fall * adjusted / plain if plain > 0 else 0.0))
