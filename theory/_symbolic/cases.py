"""Formulas in readable form: factored, and by cases where the largest value is not known."""

from collections.abc import Sequence
from typing import Any

import sympy

_MOST_CASES = 3


def tidy(formula: Any) -> Any:
    """Factoring in many symbols, or with Max, is slow, and the factors are no easier to read."""
    if not formula.free_symbols:
        return sympy.expand(formula)
    if len(formula.free_symbols) > 1 or formula.has(sympy.Max):
        return formula
    if formula.is_rational_function():
        return sympy.factor(formula)
    return formula


def cases_of(values: Sequence[Any]) -> list[tuple[Any, Any]]:
    """Each value that may be the largest, with the condition for that, if there are few."""
    numbers = [value for value in values if value.is_Number]
    largest = sympy.Max(max(numbers, default=0), *(v for v in values if not v.is_Number))
    if not isinstance(largest, sympy.Max):
        return [(largest, sympy.true)]
    candidates = [value for value in largest.args if value != 0]
    if len(candidates) > _MOST_CASES:
        return [(largest, sympy.true)]
    return [
        (value, sympy.And(*(other <= value for other in candidates if other != value)))
        for value in candidates
    ]


def all_of(*conditions: Any) -> Any:
    """Their conjunction. Of several bounds on one side of a symbol, only the tightest stays."""
    joint = sympy.And(*conditions)
    is_simple = len(joint.free_symbols) == 1 and all(
        part.is_Relational and all(side.is_Atom for side in part.args)
        for part in sympy.And.make_args(joint)
    )
    return sympy.simplify(joint) if is_simple else joint


def piecewise(formulas: Sequence[Any], conditions: Sequence[Any]) -> Any:
    if len(formulas) == 1:
        return formulas[0]
    return sympy.Piecewise(*zip(formulas, conditions, strict=True))
