"""What each number of `spm` must be, and what exdex 1.2.4 is known to make of it instead."""

import math
from collections.abc import Mapping
from statistics import NormalDist

from crosscheck._references import causes
from crosscheck._references.base import SIDES, Arguments, clipped, method_of
from crosscheck._report.rows import ROUNDING, Difference, Expected, Tolerance

_WIDEST = 0.01
_GRID = (
    "exdex interpolates the log-likelihood linearly between 21 points, and this is the bound on "
    f"that error, up to {_WIDEST}"
)


class BlockRules:
    """For one variant and kind of blocks, whose numbers in `formulas` start with `prefix`."""

    def __init__(self, formulas: Mapping[str, float], prefix: str, arguments: Arguments) -> None:
        self.known = {
            name.removeprefix(f"{prefix}."): value
            for name, value in formulas.items()
            if name.startswith(f"{prefix}.")
        }
        self.raw, self.centre, self.se = (self.known[name] for name in ("raw", "centre", "se"))
        self.arguments = arguments
        self.theta = clipped(self.centre, arguments)
        self.is_unshifted = prefix.endswith("BB2018b") and arguments["bias_adjust"] in ("N", "none")
        self.failures = self._failures()

    def estimate(self, value: float) -> Expected:
        floor = [Difference(causes.NEGATIVE_ESTIMATE, 0.0)] * (value < 0)
        return Expected(ROUNDING, value, (*floor, *self.failures))

    def standard_error(self) -> Expected:
        noise = [Difference(causes.ZERO_VARIANCE, 0.0)] * ("zero_variance" in self.known)
        return Expected(ROUNDING, self.se, (*self.failures, *noise))

    def limit(self, side: int, level_in_r: float) -> Expected:
        """The lower limit for `side` 0, and the upper for 1."""
        method, z = method_of(self.arguments), NormalDist().inv_cdf((1 + level_in_r) / 2)
        if method == "likelihood":
            usual, tolerance, found = self._likelihood_limit(side, z)
        else:
            tolerance = ROUNDING
            usual, found = self._wald_limit(method, (2 * side - 1) * z * self.se)
        if level_in_r != self.arguments["level"]:
            found.insert(0, Difference(causes.LEVEL_IGNORED, usual))
        return Expected(tolerance, self.known[SIDES[side]], (*found, *self.failures))

    def _wald_limit(self, method: str, reach: float) -> tuple[float, list[Difference]]:
        """The limit that exdex should give, and those that it may give instead."""
        centre, found = self.centre, []
        if "zero_variance" in self.known and math.isfinite(centre):
            found.append(Difference(causes.ZERO_VARIANCE, self.theta))
        if method == "normal":
            if reach > 0 > centre + reach:
                found.append(Difference(causes.NEGATIVE_LIMIT, centre + reach))
            return clipped(centre + reach, self.arguments), found
        if self.theta < centre:
            found.append(Difference(causes.LOG_OF_ONE, self._stretched(reach)))
        return self._stretched(reach / centre) if centre > 0 else math.nan, found

    def _stretched(self, logarithm: float) -> float:
        # Past 700 exp would overflow.
        return clipped(self.centre * math.exp(min(logarithm, 700)), self.arguments)

    def _likelihood_limit(self, side: int, z: float) -> tuple[float, Tolerance, list[Difference]]:
        from scipy.special import lambertw

        centre = self.raw if self.is_unshifted else self.centre
        if not (self.se > 0 and centre > 0):
            return math.nan, ROUNDING, []
        ratio = -float(lambertw(-math.exp(-1 - (z * self.se / self.raw) ** 2 / 2), -side).real)
        # The grid spans one and a half times the normal interval, in 10 steps to each side.
        step = 0.15 * z * self.se / centre
        bound = Tolerance(centre * _interpolation_error(ratio, step), _GRID)
        in_r = clipped(centre * ratio, self.arguments)
        found = [Difference(causes.UNSHIFTED, in_r, bound)] * self.is_unshifted
        found.append(Difference(causes.COARSE_GRID, in_r, bound))
        if step >= 0.1:
            found.append(Difference(causes.OFF_GRID, math.nan))
        usual = clipped(self.centre * ratio, self.arguments)
        return usual, Tolerance(min(bound.size, _WIDEST), _GRID), found

    def _failures(self) -> tuple[Difference, ...]:
        if math.isinf(self.raw):
            return tuple(Difference(causes.SATURATED, v) for v in (math.nan, 0.0, -math.inf))
        if "no_bias_term" in self.known:
            return (Difference(causes.NO_BIAS_TERM, math.nan),)
        return (Difference(causes.LOG_OF_NOISE, None),) * ("zero_f" in self.known)


def _interpolation_error(root: float, step: float) -> float:
    """How far from `root` a chord of f(r) = r - 1 - log r, one step long, can put it.

    The chord is within step² max f'' / 8 of f, and its slope is at least min |f'|.
    """
    left, right = root - step, root + step
    if left <= 0 or left <= 1 <= right:
        return step
    slope = min(abs(1 - 1 / left), abs(1 - 1 / right))
    return min(step, step**2 / (8 * left**2 * slope))
