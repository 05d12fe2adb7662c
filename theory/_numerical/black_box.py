"""Calling a user's function, in floats or in mpmath's numbers."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from numbers import Rational
from typing import Any, NamedTuple

import sympy
from mpmath import mp

from pmlei.base import InputError

FLOAT_DIGITS = 10
"""As many as floats can be relied on to deliver, after sums and integrals."""
# A smaller breach of an identity is taken for rounding, and goes into the error bound.
TOLERANCE = 1e-6
# No round numbers: those are where kinks lie, and floating-point floors go astray.
CHECKED_SIGMAS = (0.47, 0.83, 0.29, 0.97, 0.11, 0.013)


class Arithmetic(NamedTuple):
    number: Callable[[Any], Any]
    total: Callable[[Iterable[Any]], Any]
    sigma: Callable[[Any], Any]
    """σ as the function gets it."""

    def call(self, name: str, function: Callable[..., Any], *arguments: Any) -> Any:
        given = function(*arguments)
        try:
            value = self.number(given)
        except (TypeError, ValueError):
            value = math.nan
        if value - value != 0:
            shown = ", ".join(f"{float(argument):g}" for argument in arguments)
            raise InputError(f"{name}({shown}) must be a finite real number, got {given!r}")
        return value


def _precise(value: Any) -> Any:
    if isinstance(value, Rational):
        return mp.mpf(int(value.numerator)) / int(value.denominator)
    if hasattr(value, "evalf"):
        return mp.mpf(value.evalf(mp.dps))
    return mp.mpf(value if hasattr(value, "_mpf_") else float(value))


FLOATS = Arithmetic(float, math.fsum, float)
_MPMATH = Arithmetic(_precise, mp.fsum, mp.mpf)
# mpmath's numbers cannot be taken from a Fraction, and sympy's can.
_SYMPY = _MPMATH._replace(sigma=lambda sigma: sympy.Float(mp.mpf(sigma), mp.dps))


def arithmetic_for(digits: int, attempt: Callable[[Any], Any]) -> Arithmetic:
    """Floats where they are enough, or where `attempt(σ)` can take nothing more precise."""
    for arithmetic in (_MPMATH, _SYMPY) if digits > FLOAT_DIGITS else ():
        with suppress(TypeError, AttributeError):
            for sigma in CHECKED_SIGMAS:
                attempt(arithmetic.sigma(sigma))
            return arithmetic
    return FLOATS
