"""Call a user's simulator with a generator, wherever in its arguments that goes."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from pmlei.base._errors import InputError


def seeded(name: str, function: Any, usage: str, sizes: range) -> tuple[Callable[..., Any], int]:
    """`function` as `call(rng, *sizes)`, and how many sizes it takes.

    The generator goes to the argument named `rng`, or else to the last required one.
    """
    try:
        arguments = inspect.signature(function).parameters
    except (TypeError, ValueError):
        arguments = inspect.Signature().parameters
    required = [
        key
        for key, argument in arguments.items()
        if argument.default is argument.empty and argument.kind <= argument.POSITIONAL_OR_KEYWORD
    ]
    slots = [key for key in required if key != "rng"] if "rng" in arguments else required[:-1]
    if len(slots) not in sizes or not (required or "rng" in arguments):
        raise InputError(f"{name} must be a function {usage}, got {function!r}")
    by_keyword = "rng" in arguments and "rng" not in required
    position = required.index("rng") if "rng" in required else len(slots)

    def call(rng: np.random.Generator, *given: int) -> Any:
        if by_keyword:
            return function(*given, rng=rng)
        return function(*given[:position], rng, *given[position:])

    return call, len(slots)
