"""What a study takes from one fit."""

import math
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pmlei.base import InputError, check_choice
from pmlei.results._estimate import Estimate
from pmlei.results._pml import PMLEstimate
from pmlei.results._uncertainty import Wald
from pmlei.studies._estimator import IntervalRule

# Fourth powers of anything larger would overflow in the sums.
_LARGEST = 1e50


class Outcome(NamedTuple):
    """NaN stands for what is absent. A failed fit is NaN throughout."""

    theta: float
    unclipped: float
    """It may be infinite, as where every block holds an exceedance."""
    variance: float = math.nan
    low: float = math.nan
    high: float = math.nan
    interval_sought: float = 0.0
    warned: float = 0.0


def outcome_of(fit: Any, rule: IntervalRule, level: float) -> Outcome:
    outcome = (_of_estimate if isinstance(fit, Estimate) else _of_numbers)(fit, rule, level)
    if not abs(outcome.theta) < _LARGEST:
        raise InputError(f"the estimate is {outcome.theta}")
    if outcome.low > outcome.high:
        raise InputError(f"the interval runs backwards, from {outcome.low} to {outcome.high}")
    if abs(outcome.variance) > _LARGEST or outcome.high - outcome.low > _LARGEST:
        return outcome._replace(variance=math.nan, low=math.nan, high=math.nan)
    return outcome


def _of_estimate(fit: Estimate, rule: IntervalRule, level: float) -> Outcome:
    theta, warned = fit.theta, bool(fit._notes) and any(note.warning for note in fit._notes)
    if rule is False or (rule is None and _needs_bootstrap(fit)):
        return Outcome(theta, fit.unclipped_theta, warned=warned)
    variance = fit.se**2
    if math.isnan(variance) and isinstance(fit, PMLEstimate):
        # Leaving out the negative values would flatter the variance estimate.
        variance = fit.raw_theta**4 * fit.sigma2 / fit.n_blocks
    if callable(rule):
        low, high = map(float, rule(fit, level))
    else:
        low, high = fit._limits(level, rule if isinstance(rule, str) else None)
    return Outcome(theta, fit.unclipped_theta, variance, low, high, True, warned)


def _needs_bootstrap(fit: Estimate) -> bool:
    """Even where this one sample has nothing to resample."""
    return "percentile" in fit._uncertainty.methods


def _of_numbers(fit: Any, rule: IntervalRule, level: float) -> Outcome:
    plain = fit.tolist() if isinstance(fit, np.ndarray) else fit
    parts = plain if isinstance(plain, tuple | list) else (plain,)
    is_numeric = all(isinstance(part, Real) and not isinstance(part, bool) for part in parts)
    if not is_numeric or len(parts) not in (1, 2, 4):
        raise InputError(
            "an estimator must return θ, (θ, se), (θ, se, low, high) or an Estimate, "
            f"got {fit!r:.60}"
        )
    theta, se, *limits = map(float, parts if len(parts) > 1 else (*parts, math.nan))
    if se < 0:
        raise InputError(f"the standard error is negative: {se}")
    if rule is False or (len(parts) == 1 and not callable(rule)):
        return Outcome(theta, theta)
    if callable(rule):
        limits = list(map(float, rule(fit, level)))
    low, high = limits or _wald_limits(Wald(theta, se), rule, level)
    return Outcome(theta, theta, se * se, low, high, True)


def _wald_limits(wald: Wald, rule: IntervalRule, level: float) -> tuple[float, float]:
    method = rule if isinstance(rule, str) else "normal"
    check_choice("interval", method, wald.methods)
    return wald.limits(level, method)
