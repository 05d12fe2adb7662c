"""The numbers of a `pml` fit, each with what exdex 1.2.4 is known to make of it instead."""

import math
from typing import Any

from crosscheck._report.rows import ROUNDING, Departure, Ours, Tolerance
from pmlei._estimators.blocks.adjusted_likelihood import AdjustedLikelihood
from pmlei._estimators.blocks.blocking import Blocking
from pmlei.base import Floats, VarianceWarning, as_sample
from pmlei.results import PMLEstimate
from pmlei.results._uncertainty import critical_value

_WIDEST = 0.01
_GRID = (
    "exdex interpolates the log-likelihood linearly between 21 points, and this is the bound on "
    f"that error, up to {_WIDEST}; our limits are exact"
)
_COARSE = f"exdex's grid is too coarse to place this likelihood limit within {_WIDEST}"
_FLOOR = "exdex turns a negative estimate into 0 even with constrain=FALSE; pmlei leaves it"
_NEGATIVE_LIMIT = "exdex leaves a negative upper limit negative even with constrain=TRUE"
_ZERO_VARIANCE = (
    "the variance is exactly 0: exdex gives rounding noise, and pmlei no standard error"
)
_UNSHIFTED = (
    'under bias_adjust "N" and "none", exdex does not shift the likelihood interval of BB2018b '
    "by 1/b as it does the estimate"
)
_LOG_OF_ONE = (
    "exdex centres the log interval on the unconstrained estimate, but takes its width from the "
    "constrained one"
)
_LEVEL_IGNORED = "choose_b ignores `level`, and always gives 95% intervals"
_OFF_GRID = "exdex's search for a likelihood limit left the range in which θ is positive"
_SATURATED = "every block maximum ties with the largest value, and exdex divides by zero"
_NO_BIAS = "with varN=FALSE, exdex gives no estimate where only Northrop's variance is negative"
_NEARLY_ZERO = (
    "exdex's leave-out F̂ should be 0 at one maximum, and it takes the log of rounding noise"
)


class Numbers:
    def __init__(self, fit: PMLEstimate, x: Floats) -> None:
        self.fit, self.failures = fit, _failures(fit, x)

    def estimate(self, value: float) -> Ours:
        floor = [Departure(0.0, _FLOOR)] if value < 0 else []
        return Ours(value, ROUNDING, (*self.failures, *floor))

    def standard_error(self) -> Ours:
        noise = [Departure(0.0, _ZERO_VARIANCE)] if self.fit.sigma2 == 0 else []
        return Ours(self.fit.se, ROUNDING, (*self.failures, *noise))

    def limit(self, level: float, method: str, side: int) -> Ours:
        """The lower limit for `side` 0, and the upper for 1."""
        fit, departures = self.fit, self.failures
        value = fit.confidence_interval(level, method=method)[side]
        if method == "likelihood":
            return self._likelihood_limit(value, level, side)
        centre, reach = fit.unclipped_theta, (2 * side - 1) * critical_value(level) * fit.se
        if fit.sigma2 == 0:
            departures += (Departure(fit.theta, _ZERO_VARIANCE),)
        elif method == "normal" and side == 1 and centre + reach < 0:
            departures += (Departure(centre + reach, _NEGATIVE_LIMIT),)
        elif method == "log" and fit.theta < centre:
            # Past 700 exp would overflow, and the limit is clipped to 1 in any case.
            departures += (Departure(fit._clip(centre * math.exp(min(reach, 700))), _LOG_OF_ONE),)
        return Ours(value, ROUNDING, departures)

    def limit_on_path(self, level: float, method: str, side: int) -> Ours:
        asked = self.limit(level, method, side)
        if level == 0.95:
            return asked
        given = self.limit(0.95, method, side)
        departures = (Departure(given.value, _LEVEL_IGNORED), *given.departures)
        return Ours(asked.value, given.tolerance, departures)

    def _likelihood_limit(self, value: float, level: float, side: int) -> Ours:
        fit, departures = self.fit, self.failures
        is_unshifted = fit.variant == "bb-shifted" and fit.bias in ("leave-out", "none")
        centre = fit.raw_theta if is_unshifted else fit.unclipped_theta
        if not (fit.se > 0 and centre > 0):
            return Ours(value, ROUNDING, departures)
        unit = AdjustedLikelihood(1.0, fit.se, maximiser=fit.raw_theta)
        ratio = unit.limits(level, "likelihood")[side]
        # The grid spans one and a half times the normal interval, in 10 steps to each side.
        step = 0.15 * critical_value(level) * fit.se / centre
        bound = Tolerance(centre * _interpolation_error(ratio, step), _GRID)
        in_r = fit._clip(centre * ratio)
        if is_unshifted:
            departures += (Departure(in_r, _UNSHIFTED, tolerance=bound),)
        departures += (Departure(in_r, _COARSE, "reference failed", bound),)
        if step >= 0.1:
            departures += (Departure(math.nan, _OFF_GRID, "reference failed"),)
        return Ours(value, Tolerance(min(bound.size, _WIDEST), _GRID), departures)


def _failures(fit: PMLEstimate, x: Floats) -> tuple[Departure, ...]:
    if math.isinf(fit.raw_theta):
        return tuple(Departure(in_r, _SATURATED, "reference failed") for in_r in (0.0, -math.inf))
    if fit.se > 0 and any(note.warning is VarianceWarning for note in fit.notes):
        return (Departure(math.nan, _NO_BIAS, "reference failed"),)
    if fit.variant == "northrop" and fit.bias == "leave-out" and _misses_zero(fit, x):
        return (Departure(None, _NEARLY_ZERO, "reference failed"),)
    return ()


def _misses_zero(fit: PMLEstimate, x: Floats) -> bool:
    """Whether a block holds the b smallest of m values, and m (b / m) rounds to other than b."""
    b = fit.block_size
    layout: tuple[Any, Any] = fit.blocks, fit.align
    maxima = Blocking(as_sample(x), b).maxima(*layout)
    m = maxima.ranked
    return bool(maxima.above.max() == m - b) and m * (b / m) != b


def _interpolation_error(root: float, step: float) -> float:
    """How far from `root` a chord of f(r) = r - 1 - log r, one step long, can put it.

    The chord is within step² max f'' / 8 of f, and its slope is at least min |f'|.
    """
    left, right = root - step, root + step
    if left <= 0 or left <= 1 <= right:
        return step
    slope = min(abs(1 - 1 / left), abs(1 - 1 / right))
    return min(step, step**2 / (8 * left**2 * slope))
