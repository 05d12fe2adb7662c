"""The asymptotic variance and bias of Robert, Segers and Ferro's estimator.

Here a = θτ, and c2 is the squared coefficient of variation of the cluster size.
"""

import math

# Without variation in cluster size the variance is least at a = 0, where nothing exceeds the
# threshold. Stopping here costs 7% of the sliding variance.
SMALLEST_A = 0.25


def relative_variance(a: float, c2: float, sliding_share: float) -> float:
    """The asymptotic variance of √k (θ̂/θ - 1) for `rsf`.

    Here a = θτ, and c2 is the squared coefficient of variation of the cluster size. The share is 0
    for disjoint blocks and 1 for sliding ones.
    """
    disjoint = _remainder(a) / a**2
    sliding = (2 * _remainder(a) - a**2) / a**3 if a > 1e-3 else 1 / 3 + a / 12
    return disjoint + sliding_share * (sliding - disjoint) + c2 / a


def relative_bias(a: float, c2: float, sliding_share: float) -> float:
    """k times the bias of θ̂/θ."""
    disjoint = math.expm1(a) / (2 * a)
    sliding = _remainder(a) / a**2
    return disjoint + sliding_share * (sliding - disjoint) + c2 / a


def best_a(c2: float, sliding: bool) -> float:
    """The a that minimises the variance, which is where h(a) = c2 for h = a² (V - c2/a)'.

    h is convex and increasing, so Newton's steps from above descend on the root.
    """
    a = min(math.sqrt(12 * c2), 3 + math.log1p(c2))
    while a > SMALLEST_A:
        rest = _remainder(a)
        if sliding:
            height = 2 * rest / a - 6 * rest / a**2 + 3
            slope = 2 * (rest + a) / a - (8 * rest + 6 * a) / a**2 + 12 * rest / a**3
        else:
            height = rest + a - 2 * rest / a
            slope = rest + a - 1 - 2 * rest / a + 2 * rest / a**2
        step = (height - c2) / slope
        a -= step
        if abs(step) < 1e-7:
            break
    return max(a, SMALLEST_A)


def _remainder(a: float) -> float:
    return math.expm1(a) - a
