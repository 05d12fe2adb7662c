"""The declaration of a model's parameter, from which its check, flag and help follow."""

import operator
from dataclasses import MISSING, dataclass, field
from functools import reduce
from numbers import Real
from typing import Any

import numpy as np

from pmlei.base import ArgumentError, check_number, spell

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass(frozen=True)
class Parameter:
    """What `parameter` declared, as `Model.parameters` returns it.

    Attributes
    ----------
    help : str
    bounds : tuple of (str, float)
        Such as `((">=", 0), ("<", 1))`. For a sequence they hold for each item.
    is_sequence : bool
    default : object
        `dataclasses.MISSING` if the parameter must be given.
    """

    help: str
    bounds: tuple[tuple[str, float], ...]
    is_sequence: bool
    default: Any

    def holds(self, value: Any) -> Any:
        """Whether `value` is in range. A sympy expression gives the condition for that."""
        tests = (_COMPARISONS[sign](value, bound) for sign, bound in self.bounds)
        return reduce(operator.and_, tests, True)

    def allowed(self, name: str) -> str:
        """The range as text, such as "0 <= alpha < 1"."""
        if len(self.bounds) == 2:
            (above, low), (below, high) = self.bounds
            return f"{low:g} {above.replace('>', '<')} {name} {below} {high:g}"
        return "".join(f"{name} {sign} {bound:g}" for sign, bound in self.bounds)

    def _checked(self, model: str, name: str, given: Any) -> Any:
        """`given` as a float, or as a tuple of them."""
        if given is None and self.default is None:
            return None
        values = [check_number(name, item) for item in self._items(name, given)]
        for value in values:
            if not self.holds(value):
                raise ArgumentError(
                    f"{model} needs {self.allowed(name)}, got {spell(name, value)}", argument=name
                )
        return tuple(values) if self.is_sequence else values[0]

    def _items(self, name: str, given: Any) -> list[Any]:
        if not self.is_sequence or isinstance(given, Real):
            return [given]
        may_be_empty = self.default == ()
        if np.iterable(given) and not isinstance(given, str | dict | set):
            items = list(given)
            if items or may_be_empty:
                return items
        kind = "sequence" if may_be_empty else "non-empty sequence"
        raise ArgumentError.of(name, f"must be a {kind} of numbers, got {given!r}")


def parameter(
    help: str,
    *,
    default: Any = MISSING,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    sequence: bool = False,
) -> Any:
    """Declare a field of a model's dataclass. It is checked, and stored as a float.

    Parameters
    ----------
    help : str
        What the parameter is, in a few plain words.
    default : float, tuple or None, optional
    above, at_least, below, at_most : float, optional
        Its range.
    sequence : bool
        Whether it holds several numbers. They are stored as a tuple.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> from pmlei.models import Model, parameter
    >>> @dataclass(frozen=True)
    ... class Noise(Model):
    ...     scale: float = parameter("the standard deviation", above=0)
    ...     def draw(self, n, rng):
    ...         return rng.normal(0, self.scale, n)
    >>> Noise(2)
    Noise(scale=2.0)
    """
    limits = ((">", above), (">=", at_least), ("<", below), ("<=", at_most))
    bounds = tuple((sign, bound) for sign, bound in limits if bound is not None)
    return field(default=default, metadata={Parameter: Parameter(help, bounds, sequence, default)})
