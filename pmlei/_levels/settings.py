"""The options of `return_levels`, checked before any data is read."""

from dataclasses import dataclass
from typing import Any

from pmlei._estimators import options
from pmlei._estimators.thresholds.decluster import check_run_length
from pmlei._estimators.thresholds.exceedances import BY_THRESHOLD
from pmlei.base import (
    ArgumentError,
    check_choice,
    check_number,
    check_probability,
    check_sequence,
    spell,
)
from pmlei.results import Estimate

METHODS = ("peaks", "exceedances")
INTERVALS = ("integrated", "profile", "normal")
PERIODS = (10, 50, 100)
_SANDWICH_WORDS = ("none", "groups")
_PER_YEAR = options.positive("per_year", "The number of values in a year.")
_SANDWICH = options.length("sandwich", 1, "The length of the sandwich's blocks.")


@dataclass(frozen=True, kw_only=True)
class Settings:
    periods: tuple[float, ...]
    method: str
    tuning: dict[str, Any]
    """The threshold or the quantile, or neither."""
    run_length: Any
    theta: float | Estimate | None
    per_year: float | None
    level: float
    intervals: tuple[str, ...]
    """The kinds on offer, with the chosen one first."""
    sandwich: Any

    @classmethod
    def checked(
        cls,
        periods: Any = PERIODS,
        *,
        method: str = "peaks",
        threshold: Any = None,
        quantile: Any = None,
        run_length: Any = None,
        theta: Any = None,
        per_year: Any = None,
        level: float = 0.95,
        interval: str | None = None,
        sandwich: Any = None,
    ) -> "Settings":
        if sandwich is not None and not (isinstance(sandwich, str) and sandwich in _SANDWICH_WORDS):
            sandwich = _check_sandwich(sandwich)
        return cls(
            periods=_check_periods(periods),
            method=check_choice("method", method, METHODS),
            tuning=check_tuning(threshold, quantile),
            run_length=check_run_length(run_length, theta),
            theta=_check_theta(theta),
            per_year=None if per_year is None else _PER_YEAR.check("per_year", per_year),
            level=check_probability("level", level),
            intervals=_intervals(interval, sandwich),
            sandwich=sandwich,
        )


def check_tuning(threshold: Any, quantile: Any) -> dict[str, Any]:
    tuning = BY_THRESHOLD.check({"threshold": threshold, "quantile": quantile})
    if not isinstance(tuning.get("threshold", 0.0), float):
        raise ArgumentError.of(
            "threshold", "must be one number: a level needs a threshold that does not vary"
        )
    return tuning


def _check_periods(periods: Any) -> tuple[float, ...]:
    if getattr(periods, "ndim", None) == 0:
        periods = periods.item()
    listed = [periods] if isinstance(periods, int | float) else check_sequence("periods", periods)
    checked = tuple(dict.fromkeys(check_number("periods", period) for period in listed))
    if min(checked) <= 1:
        raise ArgumentError.of(
            "periods",
            f"must be above 1 year, got {min(checked):g}: the level for m years is exceeded in a "
            "year with probability 1/m",
        )
    return checked


def _check_theta(theta: Any) -> float | Estimate | None:
    if theta is None or isinstance(theta, Estimate):
        if theta is not None and not theta.theta > 0:
            raise ArgumentError.of("theta", f"must be above 0, but that fit gives {theta.theta:g}")
        return theta
    if not 0 < check_number("theta", theta) <= 1:
        raise ArgumentError.of("theta", f"must be above 0 and at most 1, got {theta}")
    return float(theta)


def _check_sandwich(sandwich: Any) -> Any:
    try:
        return _SANDWICH.check("sandwich", sandwich)
    except ArgumentError:
        raise ArgumentError.of(
            "sandwich",
            f"must be 'none', 'groups' or the length of a block, such as 100 or '1year', "
            f"got {sandwich!r}",
        ) from None


def _intervals(interval: str | None, sandwich: Any) -> tuple[str, ...]:
    offered = INTERVALS if sandwich is None else INTERVALS[1:]
    if interval is None:
        return offered
    if check_choice("interval", interval, INTERVALS) not in offered:
        raise ArgumentError(
            f"{spell('interval', interval)} allows for dependence in its own way, so does not go "
            f"with {spell('sandwich')}",
            argument="interval",
        )
    return (interval, *(kind for kind in offered if kind != interval))
