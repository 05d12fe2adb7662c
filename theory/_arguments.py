"""Checks on the parameters and functions that describe a law."""

import inspect
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Rational, Real
from typing import Any

import numpy as np
import sympy

from pmlei.base import ArgumentError, InputError, spell
from pmlei.models import Model

_NOT_NUMBERS = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)


def exact(name: str, value: Any) -> Any:
    """`value` as a sympy expression without floats. A float is read as it prints: 0.9 is 9/10."""
    found = None
    if isinstance(value, sympy.Expr):
        found = value.xreplace({part: _as_printed(part) for part in value.atoms(sympy.Float)})
    elif isinstance(value, Rational) and not isinstance(value, bool):
        found = sympy.Rational(int(value.numerator), int(value.denominator))
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        found = _as_printed(value)
    if found is None or found in _NOT_NUMBERS or found.is_real is False:
        raise InputError(f"{name} must be a finite real number or a sympy symbol, got {value!r}")
    return found


def _as_printed(value: Any) -> Any:
    if value == float(value) and not isinstance(value, np.floating):
        value = float(value)
    elif hasattr(value, "_mpf_"):
        # More digits than a float has: how it prints depends on mpmath's settings.
        return sympy.Rational(sympy.Float(value, precision=max(value._mpf_[3], 53)))
    decimal = Decimal(str(value))
    return sympy.Rational(*decimal.as_integer_ratio()) if decimal.is_finite() else sympy.nan


def is_rounded(*values: Any) -> bool:
    """Whether any of the values is a float of some kind, so that results should be floats."""
    return any(
        value.has(sympy.Float) if isinstance(value, sympy.Expr) else not isinstance(value, Rational)
        for value in values
    )


def parameter(name: str, value: Any, allowed: str, holds: Callable[[Any], Any]) -> Any:
    """An exact parameter within its range. A symbol passes unless its assumptions rule it out."""
    found = exact(name, value)
    if holds(found) is sympy.false:
        raise ArgumentError(f"the law needs {allowed}, got {spell(name)} = {value}", argument=name)
    return found


def conditions_on(relations: Iterable[Any]) -> tuple[Any, ...]:
    """Those of the relations that the assumptions of their symbols leave open."""
    parts = (part for relation in relations for part in sympy.And.make_args(sympy.S(relation)))
    return tuple(dict.fromkeys(part for part in parts if part is not sympy.true))


def model_parameter(model: type[Model], name: str, value: Any) -> Any:
    """An exact parameter within the range that the model declares."""
    declared = model.parameters()[name]
    return parameter(name, value, declared.allowed(name), declared.holds)


def check_function(name: str, function: Any, usage: str, n_arguments: int) -> None:
    try:
        inspect.signature(function).bind(*range(n_arguments))
    except ValueError:
        pass  # Some compiled functions do not tell their signature.
    except TypeError as error:
        raise InputError(f"{name} must be a function {usage}, got {function!r}") from error


def real_array(name: str, values: Any) -> Any:
    """What a user's sampler returned, as finite floats."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} must return rows of one length: pad them with 0") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must return an array of real numbers, got {array.dtype} values")
    if not np.isfinite(array).all():
        raise InputError(f"{name} returned NaN or an infinite value")
    return array.astype(np.float64, copy=False)
