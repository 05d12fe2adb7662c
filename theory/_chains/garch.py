"""The tail index and the tail chain of GARCH(1, 1).

X has the tail index 2k, where E Aᵏ = 1. Given a large X₀, the law of Z₀ is tilted by |z|²ᵏ, and
Θₜ = (Zₜ / Z₀) √(A₀ ⋯ Aₜ₋₁).
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaln, logsumexp

from pmlei.base import Floats, InputError, Ints, kernel
from pmlei.models import GARCH
from theory._chains.paths import BATCH, HUGE, Chain, Paths, too_slow

_LARGEST_K = 1e4
# Nodes in log Z², on which the trapezoidal rule is accurate to rounding error.
_LOGS, _STEP = np.linspace(-80, 60, 28_001, retstep=True)
_SIGNS = {"upper": 1, "lower": -1, "absolute": 0}


def half_index(model: GARCH) -> float:
    """k. With Student noise it lies below df/2, though perhaps by less than a float can show."""
    highest = _LARGEST_K if model.df is None else min(model.df / 2 * (1 - 1e-12), _LARGEST_K)
    if _log_factor_moment(model, highest) <= 0:
        return highest
    if _log_factor_moment(model, 1e-3) >= 0:
        raise InputError(f"{model} is so close to exploding that θ cannot be told from 0")
    return float(brentq(lambda k: _log_factor_moment(model, k), 1e-3, highest, xtol=1e-13))


def garch_chain(model: GARCH, k: float, tail: str) -> Chain:
    parameters = (model.alpha, model.beta, model.gamma, model.df or 0.0, k, _SIGNS[tail])

    def batches(rng: np.random.Generator, lost: float) -> Iterator[Paths]:
        floor = _floor(model, k, lost)
        while True:
            values, starts = _paths(*parameters, floor, rng)
            if starts.size == 0:
                raise too_slow()
            yield Paths(values, starts, lost)

    return batches


def _log_noise_moment(df: float | None, k: float) -> float:
    """log E |Z|²ᵏ."""
    shared = gammaln(k + 0.5) - gammaln(0.5)
    if df is None:
        return float(shared + k * math.log(2))
    return float(shared + k * math.log(df - 2) + gammaln(df / 2 - k) - gammaln(df / 2))


def _log_factor_moment(model: GARCH, k: float) -> float:
    """log E Aᵏ. The part E (αZ²)ᵏ is exact, since its integrand may die out very slowly."""
    squares, df = np.exp(_LOGS), model.df
    density = _LOGS / 2 - (
        squares / 2 if df is None else (df + 1) / 2 * np.log1p(squares / (df - 2))
    )
    density -= logsumexp(density)
    parts = []
    with np.errstate(divide="ignore"):
        for weight in (model.alpha, model.alpha + model.gamma):
            parts.append(k * np.log(weight) + _log_noise_moment(df, k))
            if model.beta:
                rest = np.log(-np.expm1(-k * np.log1p(model.beta / (weight * squares))))
                parts.append(logsumexp(density + k * np.log(weight * squares + model.beta) + rest))
    return float(logsumexp(parts)) - math.log(2)


def _floor(model: GARCH, k: float, lost: float) -> float:
    """The level ε of A₀ ⋯ Aₜ₋₁ / Z₀² at which paths may stop.

    For any j < k, what follows has E Σ min(W, 1) ≤ εʲ E|Z|²ʲ / (1 - E Aʲ).
    """
    levels = []
    for j in k * np.linspace(0.1, 0.95, 18):
        rest = -math.expm1(_log_factor_moment(model, j))
        levels.append((math.log(lost * rest) - _log_noise_moment(model.df, j)) / j)
    if max(levels) < -700:
        raise too_slow()
    return math.exp(max(levels))


@kernel
def _paths(
    alpha: float,
    beta: float,
    gamma: float,
    df: float,
    k: float,
    sign: int,
    floor: float,
    rng: np.random.Generator,
) -> tuple[Floats, Ints]:
    """The positive Wₜ of whole paths, or no path if one is too long. A df of 0 means normal."""
    values, starts = np.empty(4 * BATCH), np.zeros(BATCH // 4 + 1, np.int64)
    scale = math.sqrt(1 - 2 / df) if df else 1.0
    count = used = 0
    while used < BATCH and count < starts.size - 1:
        # 1 / Z₀², since Z₀² itself can overflow.
        inverse = rng.standard_gamma(df / 2 - k) / (df - 2) if df else 0.5
        inverse /= rng.standard_gamma(k + 0.5)
        negative = sign < 0 or (sign == 0 and rng.random() < 0.5)
        state = alpha + gamma * negative + beta * inverse
        while state > floor:
            z = scale * rng.standard_t(df) if df else rng.standard_normal()
            if used == values.size:
                return values[:0], starts[:0]
            values[used] = state * z * z
            used += z * sign >= 0
            state *= (alpha + gamma * (z < 0)) * z * z + beta
        count += 1
        starts[count] = used
    return np.minimum(values[:used] ** k, HUGE), starts[: count + 1]
