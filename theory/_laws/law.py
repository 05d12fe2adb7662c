"""What all cluster laws have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pmlei.base import InputError
from theory._chains.paths import Chain
from theory._numerical.moments import Moments
from theory._symbolic.steps import Derivation


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Law:
    """How the extremes of a model cluster. Made by `armax`, `from_pmf` and their like.

    Attributes
    ----------
    name : str
    routes : tuple of str
        The routes that `asymptotic_variance` can take, the default first.
    tail_index : float or None
        The κ in Wₜ = Θₜ^κ, for a law that has one to solve for or was given one.
    """

    name: str
    tail_index: float | None = None
    _derive: Callable[[], Derivation] | None = None
    _moments: Callable[[int], Moments] | None = None
    """Given the digits wanted. Called at a working precision beyond them."""
    _chain: Chain | None = None
    _symbols: frozenset[Any] = frozenset()
    _rounded: bool = False
    """Whether a parameter was a float, so that results should be floats."""

    @property
    def routes(self) -> tuple[str, ...]:
        if self._symbols:
            return ("symbolic",)
        means = {
            "symbolic": self._derive,
            "quadrature": self._moments,
            "Monte Carlo": self._chain,
            "covariance": self._moments or self._chain,
        }
        return tuple(route for route, way in means.items() if way is not None)

    def __repr__(self) -> str:
        return f"<Law {self.name}>"

    def __str__(self) -> str:
        return self.name


def check_law(law: Any, *, numeric: bool = False) -> Law:
    if not isinstance(law, Law):
        raise InputError(
            f"law must be a cluster law, such as theory.armax(0.5) or theory.from_pmf(pi2), "
            f"got {law!r}"
        )
    if numeric and law._symbols:
        names = ", ".join(sorted(map(str, law._symbols)))
        raise InputError(f"{law} needs a number in place of the symbol {names} for this")
    return law


def symbols_in(*values: Any) -> frozenset[Any]:
    return frozenset().union(*(value.free_symbols for value in values))
