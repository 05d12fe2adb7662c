"""Checks on the options that come with the data."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from pmlei._errors import ArgumentError

Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ArgumentError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")


def check_flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ArgumentError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def check_number(name: str, value: Any) -> float:
    # Asking for the exact types first spares the slow abstract class.
    is_real = type(value) in (int, float) or (
        not isinstance(value, bool) and isinstance(value, Real)
    )
    if not is_real or not math.isfinite(value):
        raise ArgumentError(f"{name} must be a finite number, got {value!r}")
    return float(value)


def check_whole(name: str, value: Any, minimum: int) -> int:
    if not check_number(name, value).is_integer():
        raise ArgumentError(f"{name} must be a whole number, got the fractional {value}")
    if value < minimum:
        raise ArgumentError(f"{name} must be at least {minimum}, got {value}")
    return int(value)


def check_probability(name: str, value: Any) -> float:
    if not 0 < check_number(name, value) < 1:
        raise ArgumentError(f"{name} must lie strictly between 0 and 1, such as 0.95, got {value}")
    return float(value)


def check_rng(rng: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ArgumentError(
            f"rng must be a non-negative integer seed, a numpy Generator or None, got {rng!r}"
        ) from error


def check_sequence(name: str, values: Any) -> list[Any]:
    """The items of a grid of tuning values, for the caller to check one by one."""
    try:
        items = [] if isinstance(values, str) else list(values)
    except TypeError:
        items = []
    if not items:
        raise ArgumentError(f"{name} must be a non-empty sequence of numbers, got {values!r}")
    return items
