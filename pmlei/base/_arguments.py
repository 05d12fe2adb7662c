"""Checks on the options that come with the data."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from pmlei.base._errors import ArgumentError

Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    """`value`, which must be one of `choices`. `name` is the argument's, as in every check."""
    if not isinstance(value, str) or value not in choices:
        raise ArgumentError.of(
            name, f"must be one of {', '.join(map(repr, choices))}, got {value!r}"
        )
    return value


def check_flag(name: str, value: Any) -> bool:
    """`value`, which must be True or False."""
    if not isinstance(value, bool | np.bool_):
        raise ArgumentError.of(name, f"must be True or False, got {value!r}")
    return bool(value)


def check_number(name: str, value: Any) -> float:
    """`value` as a finite float."""
    # Asking for the exact types first spares the slow abstract class.
    is_real = type(value) in (int, float) or (
        not isinstance(value, bool | np.timedelta64) and isinstance(value, Real)
    )
    if not is_real or not math.isfinite(value):
        raise ArgumentError.of(name, f"must be a finite number, got {value!r}")
    return float(value)


def check_whole(name: str, value: Any, minimum: int) -> int:
    """`value` as an int of at least `minimum`. A whole float will do."""
    if type(value) is not int and not check_number(name, value).is_integer():
        raise ArgumentError.of(name, f"must be a whole number, got the fractional {value}")
    if value < minimum:
        raise ArgumentError.of(name, f"must be at least {minimum}, got {value}")
    return int(value)


def check_probability(name: str, value: Any) -> float:
    """`value` as a float strictly between 0 and 1."""
    if not 0 < check_number(name, value) < 1:
        raise ArgumentError.of(
            name, f"must lie strictly between 0 and 1, such as 0.95, got {value}"
        )
    return float(value)


def check_rng(rng: Any) -> np.random.Generator:
    """The generator for a seed. R's whole numbers arrive as floats, so 1.0 is the seed 1."""
    try:
        return np.random.default_rng(
            int(rng) if isinstance(rng, float) and rng.is_integer() else rng
        )
    except (TypeError, ValueError) as error:
        raise ArgumentError.of(
            "rng", f"must be a non-negative integer seed, a numpy Generator or None, got {rng!r}"
        ) from error


def check_sequence(name: str, values: Any) -> list[Any]:
    """The items of a grid of tuning values, for the caller to check one by one."""
    try:
        items = [] if isinstance(values, str) else list(values)
    except TypeError:
        items = []
    if not items:
        raise ArgumentError.of(name, f"must be a non-empty sequence of numbers, got {values!r}")
    return items
