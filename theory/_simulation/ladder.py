"""A quantity over a ladder of block sizes, and how it drifts.

Blocks cut through clusters, which adds a term c/b. For max-stable series that is the whole bias of
θ_b. Two sizes remove it, and what then still changes from size to size is the drift, which comes
from the finite level and can be very slow.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from pmlei.base import Floats

RATIO = 4
"""Of one block size to the one before."""
STEPS_TO_GO = 3
"""A bias that falls like b^-0.2 has this many times its last step still to go."""


class Mean(NamedTuple):
    value: float
    error: float

    @classmethod
    def of(cls, draws: Floats) -> Self:
        return cls(float(draws.mean()), float(draws.std(ddof=1)) / math.sqrt(len(draws)))

    def beyond(self, standard_errors: float) -> float:
        """Its size, less what noise could explain."""
        return max(abs(self.value) - standard_errors * self.error, 0.0)


class Ladder:
    """`draws` has a row for each series and a column for each size. Methods take a column."""

    def __init__(self, sizes: Sequence[int], draws: Floats) -> None:
        self.sizes, self._draws = tuple(sizes), draws

    def seen(self, rung: int) -> Mean:
        return Mean.of(self._draws[:, rung])

    def corrected(self, rung: int) -> Mean:
        """Without the term c/b. It needs one shorter size."""
        return Mean.of(self.draws(rung, corrected=True))

    def drift(self, rung: int) -> Mean:
        """The step in `corrected`, as a share of what is seen. It needs two shorter sizes."""
        step = self.draws(rung, corrected=True) - self.draws(rung - 1, corrected=True)
        return Mean.of(step / abs(self.seen(rung).value))

    def draws(self, rung: int, *, corrected: bool) -> Floats:
        if not corrected:
            return self._draws[:, rung]
        shorter, longer = self.sizes[rung - 1], self.sizes[rung]
        weighted = longer * self._draws[:, rung] - shorter * self._draws[:, rung - 1]
        return np.divide(weighted, longer - shorter)
