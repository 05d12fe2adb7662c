"""What the tail chain of every stationary series obeys, tested on a table of paths of W."""

import numpy as np

from pmlei.base import Floats, InputError
from theory._chains.kernels import size_terms
from theory._errors import broken_identity

_STANDARD_ERRORS = 6
_CHECKED_SIZES = 12
# Capping keeps the means and their errors finite, and can only lower them.
_CAP = 20
# No round numbers, which the ratios of a chain might equal but for rounding.
_RATIOS = (0.0, 0.093, 0.29, 0.47, 0.71, 0.93)
# An event that no path shows may still have a chance of this many in the number of paths.
_UNSEEN = 12


def check_chain(pilot: Floats, lags: int) -> float:
    """Refuse an impossible chain. Returns the mass that its paths seem to lack by ending early."""
    _check_means(pilot)
    _check_sizes(pilot)
    return _check_time_change(pilot, lags)


def _least_mean(draws: Floats) -> Floats:
    least: Floats = draws.mean(axis=0) - _STANDARD_ERRORS * draws.std(axis=0) / len(draws) ** 0.5
    return least


def _check_means(pilot: Floats) -> None:
    capped = np.minimum(pilot, _CAP)
    if (least := _least_mean(capped)).max() > 1 + 1e-9:
        step = int(least.argmax())
        raise InputError(
            f'the law breaks the identity "E Wₜ ≤ 1": at t = {step + 1} the mean is at least '
            f"{capped[:, step].mean():.4g}. Is tail_index right?"
        )


def _check_sizes(pilot: Floats) -> None:
    starts = np.arange(0, pilot.size + 1, pilot.shape[1])
    means, squares, _ = size_terms(pilot.ravel(), starts, _CHECKED_SIZES)[:, 1:] / len(pilot)
    highest = means + _STANDARD_ERRORS * np.sqrt(np.maximum(squares - means**2, 0) / len(pilot))
    if highest.min() < -1e-9:
        size = int(highest.argmin())
        found = (
            f"θ π({size + 1}) is {means[size]:.3g}. No stationary series has this tail chain; "
            "paths start at t = 1, without Θ₀ = 1"
        )
        raise broken_identity("π₂ is not negative", 1, found)


def _check_time_change(pilot: Floats, lags: int) -> float:
    """E[Wₜ f(Wₜ₊₁/Wₜ, Wₜ₊₂/Wₜ, ...)] ≤ E f(W₁, W₂, ...) for every f ≥ 0.

    Here f says whether the next value, or else every later one, is at most some ratio.
    """
    table = np.pad(pilot, ((0, 0), (0, 1)))
    later = np.maximum.accumulate(table[:, ::-1], axis=1)[:, ::-1]
    steps = np.flatnonzero(pilot[:, :lags].mean(axis=0) > 1e-9)
    values, lacking = table[:, steps], 0.0
    for following in (later, table) if steps.size else ():
        after = following[:, steps + 1]
        for ratio in _RATIOS:
            left = np.minimum(values, _CAP) * (after <= ratio * values)
            excess = _least_mean(left - (following[:, :1] <= ratio))
            if excess.max() > _UNSEEN / len(pilot):
                raise InputError(
                    "no stationary series has this tail chain: it breaks the time-change formula "
                    f"at t = {steps[excess.argmax()] + 1}, since a large value there must go on "
                    "as X₀ can. Either the paths are cut short, or the chain forgets that X₀ may "
                    "lie anywhere in its cluster. For a cluster's shape, use from_cluster_shape"
                )
            lacking = max(lacking, float((excess * (steps + 1)).max()))
    return lacking
