"""The options of estimators: each is declared once, with its check and its line of help."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

import numpy as np

from pmlei.base import (
    ArgumentError,
    check_choice,
    check_flag,
    check_number,
    check_probability,
    check_rng,
    check_whole,
)
from pmlei.base._durations import Duration, as_duration
from pmlei.base._numbers import as_floats


@dataclass(frozen=True)
class Option:
    name: str
    check: Callable[[str, Any], Any]
    """From the name and a value, to the value that the estimator gets. It needs no data."""
    kind: Any
    """The type that the command reads."""
    metavar: str
    help: str


def choice(name: str, choices: Any, help: str) -> Option:
    """One of the words of the `Literal` type `choices`."""
    words = get_args(choices)
    listed = f"{', '.join(words[:-1])} or {words[-1]}"
    return Option(name, partial(check_choice, choices=words), str, "NAME", f"{help}: {listed}.")


def switch(name: str, help: str) -> Option:
    return Option(name, check_flag, bool, "", help)


def whole(name: str, minimum: int, help: str) -> Option:
    return Option(name, partial(check_whole, minimum=minimum), int, "N", help)


def positive(name: str, help: str) -> Option:
    def check(name: str, value: Any) -> float:
        if (number := check_number(name, value)) <= 0:
            raise ArgumentError.of(name, f"must be positive, got {value}")
        return number

    return Option(name, check, float, "NUMBER", help)


def length(name: str, minimum: int, help: str, *, fractional: bool = False) -> Option:
    """A number of time steps, or a `Duration` that the sample turns into one."""

    def check(name: str, value: Any) -> Any:
        if (duration := as_duration(name, value)) is not None:
            return duration
        if not fractional:
            return check_whole(name, value, minimum)
        if (number := check_number(name, value)) < minimum:
            raise ArgumentError.of(name, f"must be at least {minimum}, got {value}")
        return number

    return Option(name, check, Duration, "N|TIME", help)


def threshold(name: str, help: str) -> Option:
    """One number, or one for each value."""

    def check(name: str, value: Any) -> Any:
        if getattr(value, "ndim", None) == 0:
            value = np.asarray(value)[()]
        if isinstance(value, str | np.generic) or not hasattr(value, "__len__"):
            return check_number(name, value)
        try:
            as_floats(value, name)
        except ValueError as error:
            raise ArgumentError(str(error), argument=name) from None
        return value

    return Option(name, check, float, "U", help)


def _check_seed(name: str, value: Any) -> Any:
    if type(value) is not int or value < 0:
        check_rng(value)
    return value


BLOCK_SIZE = length("block_size", 2, "The length of a block. Default: from the data, or about √n.")
THRESHOLD = threshold("threshold", "The threshold, on the scale of the data.")
QUANTILE = Option(
    "quantile", check_probability, float, "P", "The threshold as a quantile. Default: 0.95."
)
CLIP = switch("clip", "Keep the results within [0, 1].")
LONGEST_GAP = length("longest_gap", 0, "The longest gap that a time between exceedances may span.")
BOOTSTRAP = (
    whole("n_resamples", 2, "The size of the bootstrap."),
    Option("rng", _check_seed, int, "N", "The seed of the bootstrap."),
)
