"""What all cluster laws have in common."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from pmlei.base import ArgumentError, Floats, Note
from theory._chains.paths import Chain
from theory._estimators import Estimator
from theory._numerical.moments import Moments
from theory._simulation.limit import Design
from theory._symbolic.steps import Derivation

Tail = Literal["upper", "lower", "absolute"]
TAILS = {"upper": "", "lower": ", lower tail", "absolute": ", absolute values"}
"""Each tail, and what it adds to a name."""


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
    _derive: Callable[[Estimator, int], Derivation] | None = None
    """Given the estimator and the digits wanted."""
    _moments: Callable[[int], Moments] | None = None
    """Given the digits wanted. Called at a working precision beyond them."""
    _chain: Chain | None = None
    _design: Design | None = None
    """What to simulate, for a law that is known only by its series."""
    _sizes: Callable[[int], Floats] | None = None
    """π(1), ..., π(n), where they need no simulation."""
    _other_tails: Mapping[str, Callable[[], "Law"]] | None = None
    """The tails whose law differs. None for a law that describes one tail and knows no other."""
    _symbols: frozenset[Any] = frozenset()
    _conditions: tuple[Any, ...] = ()
    """What the symbols must satisfy."""
    _notes: tuple[Note, ...] = ()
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
            "simulation": self._design,
            "covariance": self._moments or self._chain,
        }
        return tuple(route for route, way in means.items() if way is not None)

    def _of_tail(self, tail: str) -> "Law":
        if tail == "upper":
            return self
        if self._other_tails is None:
            raise ArgumentError.of(
                "tail", f"applies to a model, and {self} is the law of one tail already"
            )
        law = self._other_tails.get(tail, lambda: self)()
        rounded = law._rounded or self._rounded or self._derive is None
        return replace(law, name=self.name + TAILS[tail], _other_tails=None, _rounded=rounded)

    def __repr__(self) -> str:
        return f"<Law {self.name}>"

    def __str__(self) -> str:
        return self.name


def with_tails(law: Law, **others: Callable[[], Law]) -> Law:
    """`law` for the upper tail, and for each other tail but those that `others` make."""
    return replace(law, _other_tails=others)


def symbols_in(*values: Any) -> frozenset[Any]:
    return frozenset().union(*(value.free_symbols for value in values))
