"""Loops over paths W₁, W₂, ... of the tail chain. Path p is `values[starts[p]:starts[p + 1]]`."""

import math

import numpy as np

from pmlei.base import Floats, Ints, kernel

TABLE_STEPS = 512


@kernel
def running_products(factors: Floats, floor: float) -> tuple[Floats, Ints]:
    """Cut a stream of factors into paths, each ending when its size falls below `floor`.

    A negative product counts as 0. The factors after the last whole path are left over.
    """
    values, starts = np.empty(factors.size), np.zeros(factors.size + 1, np.int64)
    count, product = 0, 1.0
    for t in range(factors.size):
        product *= factors[t]
        values[t] = max(product, 0.0)
        if abs(product) < floor:
            count += 1
            starts[count], product = t + 1, 1.0
    return values[: starts[count]], starts[: count + 1]


@kernel
def _pair(p: float, q: float, table: Floats) -> float:
    """`Estimator.pair`. The table holds pair(1, eˣ) at even steps of x, and is empty for a = 1."""
    if table.size == 0:
        return 2 * p * q / (p + q)
    place = min(abs(math.log(p / q)) * TABLE_STEPS, table.size - 2)
    below = int(place)
    return min(p, q) * float(table[below] + (place - below) * (table[below + 1] - table[below]))


@kernel
def path_terms(values: Floats, starts: Ints, table: Floats) -> Floats:
    """For each path, five terms with the following means, where ∫ has the estimator's weight.

    θ; θ ∫ E[ζ₁ζ₂]; θ ∫ E[ζ₁ 1(ζ₂ > 0)]; θ E[ζ₁²]; and a bound on the third's slope in max W.
    """
    terms, single = np.empty((5, starts.size - 1)), _pair(1.0, 1.0, table) / 2
    for p in range(starts.size - 1):
        path = values[starts[p] : starts[p + 1]]
        peak, pairs, square, below_peak = 0.0, 0.0, 1.0, 0.0
        for w in path:
            peak = max(peak, w)
            pairs += _pair(w, 1.0, table) if w else 0.0
            square += 2 * min(w, 1.0)
        joint = _pair(1.0, max(peak, 1.0), table) - single
        if 0 < peak < 1:
            for w in path:
                below_peak += _pair(w, peak, table) if w else 0.0
            joint += pairs - below_peak
        terms[0, p], terms[1, p], terms[2, p] = max(1 - peak, 0.0), single + pairs, joint
        terms[3, p], terms[4, p] = square, below_peak / peak if below_peak else 0.0
    return terms


@kernel
def moments_at(values: Floats, starts: Ints, sigma: float) -> tuple[float, float]:
    """θ E[ζ₁ζ₂] and θ E[ζ₁ 1(ζ₂ = 0)], by the time-change formula."""
    product = lone = 0.0
    for p in range(starts.size - 1):
        peak = 0.0
        for w in values[starts[p] : starts[p + 1]]:
            peak = max(peak, w)
        first, second = sigma, 1 - min(sigma * max(peak, 1.0), 1.0)
        for w in values[starts[p] : starts[p + 1]]:
            first += min(sigma * w, 1.0) + min(w, sigma)
            second -= max(min(w, sigma) - sigma * peak, 0.0)
        product += first
        lone += second
    return product / (starts.size - 1), lone / (starts.size - 1)


@kernel
def size_terms(values: Floats, starts: Ints, count: int) -> Floats:
    """Sums over paths of terms with the means θ, θ π(1), ..., θ π(count).

    Rank 1, W₁, W₂, ..., each capped at 1. The gap after the j-th has the mean θ P(ζ ≥ j). The rows
    are the sums of the terms, of their squares, and of their products with the first.
    """
    sums, top = np.zeros((3, count + 1)), np.empty(count + 2)
    for p in range(starts.size - 1):
        top[0], top[1:] = 1.0, 0.0
        for w in values[starts[p] : starts[p + 1]]:
            place, capped = count + 1, min(w, 1.0)
            if capped > top[place]:
                while capped > top[place - 1]:
                    top[place] = top[place - 1]
                    place -= 1
                top[place] = capped
        for j in range(count + 1):
            term = top[j - 1] - 2 * top[j] + top[j + 1] if j else 1 - top[1]
            sums[0, j] += term
            sums[1, j] += term * term
            sums[2, j] += term * (1 - top[1])
    return sums
