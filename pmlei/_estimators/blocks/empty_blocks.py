"""The share of blocks without an exceedance, by level, from which `rsf` and `robert` start.

At level τ the threshold is the value with ⌊kτ⌋ values above it, so τ is the mean number of
exceedances in a block. Ties and rounding down make the level reached a little lower.
"""

from typing import NamedTuple

import numpy as np

from pmlei._estimators.blocks.blocking import Blocking, Blocks
from pmlei._kernels import disjoint, empty_blocks
from pmlei.base import FewBlocksWarning, InputError, Ints, Note

SATURATED = Note(
    "Every block holds an exceedance, so the estimate is infinite before clipping and has no "
    "standard error. Use a lower level or shorter blocks.",
    FewBlocksWarning,
)


class Ladder(NamedTuple):
    """See `_kernels.empty_blocks`."""

    ranks: Ints
    exceeding: Ints
    empty: Ints

    @staticmethod
    def of(blocking: Blocking, blocks: Blocks) -> "Ladder":
        peaks = blocking.peaks
        ranked = peaks.above, peaks.order, peaks.floor_ties
        if blocks == "sliding":
            maxima, tied = blocking.sliding, peaks.largest_tie > 1
            return Ladder(*empty_blocks.sliding_ladder(*ranked, tied, maxima.above, maxima.repeats))
        once = np.ones(blocking.n_blocks, np.int64)
        return Ladder(
            *empty_blocks.disjoint_ladder(*ranked, block_of_peaks(blocking), once, blocking.span)
        )

    def rung(self, count: float) -> int:
        """The lowest threshold with at most `count` values above it."""
        # The nudge keeps a product such as 100 × 0.29 from being rounded down to 28.
        return int(self.exceeding.searchsorted(int(min(count, 2**62) + 1e-9), "right")) - 1

    def nearest_usable(self, count: float) -> int:
        """That rung, or the nearest with both an exceedance and an empty block, if there is one."""
        rung = self.rung(count)
        if self.empty[rung] == 0:
            rung = int(np.count_nonzero(self.empty)) - 1
        return rung if self.exceeding[rung] else min(self.rung(0) + 1, self.empty.size - 1)


def block_of_peaks(blocking: Blocking) -> Ints:
    """Each peak's block among those laid from the start, or -1 if it is left over."""
    b, positions = blocking.block_size, blocking.peaks.positions
    starts = disjoint.block_starts(blocking.stretches, b, 0, blocking.last_partition)
    block_of = np.empty_like(positions)
    disjoint.assign_blocks(positions, starts, b, block_of)
    return block_of


def no_exceedances(tau: float, n_blocks: int) -> InputError:
    cause = "the largest values are tied" if tau * n_blocks >= 1 else "the level is too low"
    return InputError(
        f"there are no exceedances at tau = {tau:g} with {n_blocks} blocks, because {cause}: "
        "use a larger tau or shorter blocks"
    )
