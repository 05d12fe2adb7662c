"""The tail index κ of a recursion X = AX + B, which solves E|A|^κ = 1."""

import math
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logsumexp

from pmlei.base import Floats, InputError
from theory._chains.paths import BATCH, Draw

_LARGEST_INDEX = 1e4
_MOST_BATCHES = 64
_RELATIVE_ERROR = 3e-4
_MOST_LATTICE_POINTS, _FINEST_LATTICE = 2000, 50


def normal_square_index(lam: float) -> float:
    """κ for A = λZ², where E A^κ = (2λ)^κ Γ(κ + ½) / Γ(½)."""

    def log_moment(kappa: float) -> float:
        return kappa * math.log(2 * lam) + math.lgamma(kappa + 0.5) - math.lgamma(0.5)

    # Long before this, no simulated factor exceeds 1, whatever κ is.
    if lam < 2 / _LARGEST_INDEX:
        return _LARGEST_INDEX
    return float(brentq(log_moment, 0.5, 2 / lam + 2, xtol=1e-14))


def index_by_quadrature(distribution: Any) -> tuple[float, float]:
    """κ and its relative error for a continuous scipy law, by the tanh-sinh rule on quantiles."""
    t = np.linspace(0, 5, 4097)
    tail = expit(-np.pi * np.sinh(t))
    with np.errstate(all="ignore"):
        values = np.concatenate((distribution.ppf(tail[:0:-1]), distribution.isf(tail)))
    weights = np.cosh(t) * tail * (1 - tail)
    weights = np.concatenate((weights[:0:-1], weights))
    # Some laws cannot compute their farthest quantiles.
    known = np.isfinite(values)
    if weights[known].sum() < (1 - 1e-9) * weights.sum():
        raise InputError("the distribution of A has no finite quantiles: check its parameters")
    fine, coarse = (_root(values[known][::step], weights[known][::step]) for step in (1, 2))
    return fine, abs(coarse / fine - 1)


def index_by_sampling(draw: Draw, rng: np.random.Generator) -> tuple[float, float]:
    """κ and its relative standard error: the root for one sample, then a Newton step on more."""
    first = draw(rng, BATCH)
    kappa = _root(first, np.ones(first.size))
    sums, count = np.zeros(3), 0
    while count < _MOST_BATCHES * BATCH:
        logs = _logs(draw(rng, BATCH))
        powers = np.exp(kappa * logs)
        sums += powers.sum(), (powers * powers).sum(), (powers * logs).sum()
        count += BATCH
        mean, square, slope = sums / count
        error = math.sqrt((square - mean**2) / count) / slope / kappa
        if 0 < error < _RELATIVE_ERROR:
            break
    if not 0 < error < 0.1:
        raise InputError(
            "E|A|^κ = 1 rests on values of A too rare to sample: give A as a scipy distribution, "
            "or give tail_index"
        )
    return kappa - math.log(mean) * mean / slope, error


def check_index(draw: Draw, kappa: float, rng: np.random.Generator) -> None:
    powers = np.exp(np.minimum(kappa * _logs(draw(rng, BATCH)), math.log(100)))
    if powers.mean() - 6 * powers.std() / math.sqrt(BATCH) > 1:
        raise InputError(
            f"tail_index = {kappa:g} is too large for this A: E|A|^κ is at least "
            f"{powers.mean():.4g}, and cannot exceed 1"
        )


def sets_the_tail(factors: Floats, kappa: float) -> bool:
    """Whether E|A|^κ may be 1, so that the large values of X come from runs of large A."""
    powers = np.exp(np.minimum(kappa * _logs(factors), math.log(1e100)))
    return bool(powers.max() > 1 and powers.mean() + 6 * powers.std() / powers.size**0.5 >= 1)


def is_on_a_lattice(factors: Floats) -> bool:
    """Whether every log |A| is a multiple of one span, which is not very small beside them."""
    logs = np.unique(np.abs(_logs(factors[factors != 0])))
    logs = logs[logs > 1e-9]
    if not 0 < logs.size <= _MOST_LATTICE_POINTS:
        return False
    ratios = np.outer(np.arange(1, _FINEST_LATTICE + 1), logs / logs[0])
    return bool((np.abs(ratios - ratios.round()) < 1e-6).all(axis=1).any())


def _logs(values: Floats) -> Floats:
    logs: Floats = np.log(np.maximum(np.abs(values), np.finfo(float).tiny))
    return logs


def _root(values: Floats, weights: Floats) -> float:
    logs, weights = _logs(values), weights / weights.sum()

    def log_moment(kappa: float) -> float:
        return float(logsumexp(kappa * logs, b=weights))

    if log_moment(1e-3) >= 0:
        raise InputError(
            f"the recursion needs E log|A| < 0 to be stationary, got {(weights * logs).sum():.3g}"
        )
    high = 1.0
    while log_moment(high) < 0:
        high *= 2
        if logs.max() <= 0 or high > _LARGEST_INDEX:
            raise InputError(
                "E|A|^κ = 1 has no solution, as |A| hardly ever exceeds 1. If B has a heavy tail, "
                "give its index as tail_index"
            )
    return float(brentq(log_moment, high / 2 if high > 1 else 1e-3, high, xtol=1e-12))
