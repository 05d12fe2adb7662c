"""Loops over paths W₁, W₂, ... of the tail chain. Path p is `values[starts[p]:starts[p + 1]]`."""

import numpy as np

from pmlei.base import Floats, Ints, kernel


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
def path_terms(values: Floats, starts: Ints) -> Floats:
    """For each path, five terms with the following means, where ∫ has the weight (1 + σ)⁻³.

    θ; θ ∫ E[ζ₁ζ₂]; θ ∫ E[ζ₁ 1(ζ₂ = 0)]; θ E[ζ₁²]; and a bound on the third's slope in max W.
    """
    terms = np.empty((5, starts.size - 1))
    for p in range(starts.size - 1):
        peak, product, square = 0.0, 0.125, 1.0
        for w in values[starts[p] : starts[p + 1]]:
            peak = max(peak, w)
            product += 0.5 * w / (1 + w)
            square += 2 * min(w, 1.0)
        lone, slope = 0.5 / (1 + max(peak, 1.0)), 0.0
        if 0 < peak < 1:
            for w in values[starts[p] : starts[p + 1]]:
                share = w / (peak + w)
                lone -= 0.5 * (1 - peak) * share * w / (1 + w)
                slope += 0.5 * share * share
        terms[0, p] = max(1 - peak, 0.0)
        terms[1, p], terms[2, p], terms[3, p], terms[4, p] = product, lone, square, slope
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
