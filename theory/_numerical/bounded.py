"""Numbers with error bounds, and how the bounds pass from θ and σ² to the variances."""

from itertools import product
from typing import Any, NamedTuple

from mpmath import mp


class Bounded(NamedTuple):
    value: Any
    error: Any

    @property
    def ends(self) -> tuple[Any, Any]:
        return self.value - self.error, self.value + self.error


def quantities(theta: Any, sigma2: Any, sliding: Any = None) -> dict[str, Any]:
    """The five results, from θ and σ²_dj. σ²_sl follows from Theorem 3.2 unless it is given."""
    if sliding is None:
        sliding = sigma2 - (3 - 4 * mp.log(2)) / theta**2
    return {
        "theta": theta,
        "sigma2_disjoint": sigma2,
        "sigma2_sliding": sliding,
        "disjoint": theta**4 * sigma2,
        "sliding": theta**4 * sliding,
    }


def bounded_quantities(mean: Bounded, *sigma2: Bounded) -> dict[str, Bounded]:
    """Each result is monotone in each input over so short a range, so the corners bound it."""
    centre = quantities(1 / mean.value, *(given.value for given in sigma2))
    corners = [
        quantities(1 / first, *rest)
        for first, *rest in product(mean.ends, *(given.ends for given in sigma2))
    ]
    return {
        name: Bounded(value, max(abs(corner[name] - value) for corner in corners))
        for name, value in centre.items()
    }
