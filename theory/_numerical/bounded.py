"""Numbers with error bounds, and how the bounds pass to the five results."""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple


class Bounded(NamedTuple):
    value: Any
    error: Any

    @property
    def ends(self) -> tuple[Any, Any]:
        return self.value - self.error, self.value + self.error


def quantities(theta: Any, disjoint: Any, sliding: Any) -> dict[str, Any]:
    """The five results, from θ and the two relative variances θ²σ²."""
    return {
        "theta": theta,
        "sigma2_disjoint": disjoint / theta**2,
        "sigma2_sliding": sliding / theta**2,
        "disjoint": disjoint * theta**2,
        "sliding": sliding * theta**2,
    }


def bounded(results: Callable[..., dict[str, Any]], *inputs: Bounded) -> dict[str, Bounded]:
    """Each result is monotone in each input over so short a range, so the corners bound it."""
    centre = results(*(given.value for given in inputs))
    corners = [results(*corner) for corner in product(*(given.ends for given in inputs))]
    return {
        name: Bounded(value, max(abs(corner[name] - value) for corner in corners))
        for name, value in centre.items()
    }
