"""A series seen through blocks of one size: the ranks that all blocks estimators start from."""

import math
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from pmlei._estimators import options
from pmlei._estimators.method import Tuning
from pmlei._kernels import disjoint
from pmlei._kernels.peaks import Peaks, find_peaks
from pmlei._kernels.scan import weighted_sum
from pmlei._kernels.sliding import sliding_maxima
from pmlei.base import (
    FewBlocksWarning,
    Floats,
    InputError,
    Ints,
    Note,
    Sample,
    SuspectDataWarning,
    TiesWarning,
    spell,
)

Blocks = Literal["sliding", "disjoint"]
Align = Literal["start", "end"]

FEW_BLOCKS = 10
# Breaking the ties would then lower the estimate by a ninth or more.
_SWAMPING_TIES = 0.25
# Rankings are kept for up to this many values in all, and the latest always.
_KEPT_VALUES = 2**20
_NO_GAPS = np.empty(0, np.int64)
ALL_MAXIMA_TIE = Note(
    "Every block maximum equals the largest value, so the data say nothing about θ.", TiesWarning
)


class Maxima(NamedTuple):
    """Block maxima as ranks. Each row stands for `repeats` blocks that are alike."""

    above: Ints
    """How many values exceed the block's maximum: m (1 - F̂(M))."""
    sizes: Floats | float
    """How many observed values the block holds."""
    repeats: Ints
    total: int
    """The number of blocks."""
    ranked: int
    """The number m of values behind F̂."""

    def mean(self, per_block: Floats) -> float:
        return weighted_sum(self.repeats, per_block) / self.total


class Partition(NamedTuple):
    maxima: Maxima
    sigma2: float
    """σ̂²_dj of Section 4."""


class Blocking:
    """Blocks stay within one group, and bridge gaps of at most a quarter of their length."""

    def __init__(self, series: Sample, block_size: int) -> None:
        if series._events:
            raise InputError(
                "events and true/false values have no block maxima: "
                "use a threshold estimator, such as intervals"
            )
        self.block_size = block_size
        # Any size beyond the series fails alike, and a huge one would overflow numpy's integers.
        block_size = min(block_size, series.values.size + 1)
        stretches = series.stretches(longest_gap(block_size))
        lengths = stretches[:, 1] - stretches[:, 0]
        self.n_blocks, self.span, self.last_partition = disjoint.count_blocks(lengths, block_size)
        if self.n_blocks < 2:
            raise InputError.of("block_size", _too_long(self.block_size, lengths, self.n_blocks))
        if lengths.size > 1:
            stretches, lengths = stretches[lengths >= block_size], lengths[lengths >= block_size]
        self.stretches, self.lengths = stretches, lengths
        self.n_used, self.observed_before = self.span, _NO_GAPS
        if not series.complete:
            before = count_observed_before(series)
            self.n_used = int(np.diff(before[self.stretches]).sum())
            self.observed_before = before if self.n_used < self.span else _NO_GAPS
        self.n_unused = series.n - self.n_used
        self.peaks = find_peaks(series.values, stretches, block_size, self._known_peaks(series))
        self._partitions: dict[int, Partition] = {}
        self.memo: dict[Any, float] = {}
        """Statistics that several estimators share."""

    def _known_peaks(self, series: Sample) -> Peaks | None:
        """Those of the longest shorter blocks that were kept, if they lie in the same stretches."""
        kept = dict(series._memo.get("blockings", ()))
        shorter = kept.get(max((size for size in kept if size < self.block_size), default=0))
        same = shorter is not None and shorter.stretches.tobytes() == self.stretches.tobytes()
        return shorter.peaks if shorter is not None and same else None

    @staticmethod
    def of(series: Sample, block_size: Any) -> "Blocking":
        """The blocking for a checked `block_size`. The latest few are kept, for later fits."""
        size = (
            block_size
            if type(block_size) is int
            else int(series._steps("block_size", block_size, 2))
        )
        kept: dict[int, Blocking] = series._memo.setdefault("blockings", {})
        if (blocking := kept.get(size)) is None:
            blocking = kept[size] = Blocking(series, size)
            for old in list(kept)[: -(1 + _KEPT_VALUES // (series.values.size + 2**14))]:
                kept.pop(old, None)
        return blocking

    def maxima(self, blocks: Blocks, align: Align = "start") -> Maxima:
        return self.sliding if blocks == "sliding" else self.partition(self.aligned(align)).maxima

    def aligned(self, align: Align) -> int:
        return 0 if align == "start" else self.last_partition

    @cached_property
    def sliding(self) -> Maxima:
        b = self.block_size
        above, repeats = sliding_maxima(self.peaks, self.stretches, b)
        count = self.span - (b - 1) * len(self.stretches)
        if not self.observed_before.size:
            return Maxima(above, float(b), repeats, count, self.n_used)
        starts = np.concatenate([np.arange(start, stop - b + 1) for start, stop in self.stretches])
        sizes = disjoint.count_observed(starts, b, self.observed_before)
        return Maxima(np.repeat(above, repeats), sizes, np.ones_like(starts), count, self.n_used)

    def partition(self, number: int) -> Partition:
        if number not in self._partitions:
            b, k = self.block_size, self.n_blocks
            starts = disjoint.block_starts(self.stretches, b, number, self.last_partition)
            sizes = disjoint.count_observed(starts, b, self.observed_before)
            positions, ranks = self.peaks.positions, self.peaks.above
            work = np.empty(ranks.size + 1, np.int64)
            above, sigma2 = disjoint.rank_partition(positions, ranks, starts, b, sizes, work)
            once = np.ones(k, np.int64)
            if self.observed_before.size:
                maxima = Maxima(above, sizes, once, k, int(sizes.sum()))
            else:
                maxima = Maxima(above, float(b), once, k, k * b)
            self._partitions[number] = Partition(maxima, sigma2)
        return self._partitions[number]

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        notes = notes_on_unused(self.n_unused, self.n_used)
        if self.n_blocks < FEW_BLOCKS:
            text = (
                f"There are only {self.n_blocks} blocks, too few to trust the standard error "
                f"and interval; {FEW_BLOCKS} is a bare minimum."
            )
            notes.append(Note(text, FewBlocksWarning))
        if self._ties_swamp_maxima():
            text = (
                "Ties swamp the block maxima, as with a saturated sensor or coarse rounding. "
                "They bias the estimate upwards."
            )
            notes.append(Note(text, TiesWarning))
        return tuple(notes)

    def _ties_swamp_maxima(self) -> bool:
        """Whether the values tied with a maximum are many beside the values above it."""
        peaks = self.peaks
        if peaks.largest_tie == 1:
            return False
        maxima = self.sliding
        tolerated = _SWAMPING_TIES * maxima.mean(maxima.above.astype(float))
        if peaks.largest_tie - 1 <= tolerated:
            return False
        return maxima.mean(self.tied_with_maxima().astype(float)) > tolerated

    def tied_with_maxima(self) -> Ints:
        """For each row of `sliding`, the number of other values that equal its maximum."""
        equal = np.bincount(self.peaks.above, minlength=self.peaks.above.size + 1)
        equal[-1] = self.peaks.floor_ties
        return np.asarray(equal[self.sliding.above] - 1)


def count_observed_before(series: Sample) -> Ints:
    """For each position and for the end, the number of observed values that come before it."""
    return np.concatenate(([0], np.cumsum(~np.isnan(series.values))))


def notes_on_unused(n_unused: int, n_used: int) -> list[Note]:
    if not n_unused:
        return []
    text = f"Values in stretches shorter than a block were left out: {n_unused:,}."
    return [Note(text, SuspectDataWarning if n_unused > n_used else None)]


def ranked_pair(series: Sample, count: int) -> list[float]:
    """The `count`-th largest value and the one above it, if a kept ranking reaches that far."""
    for blocking in list(series._memo.get("blockings", {}).values()):
        positions, order = blocking.peaks.positions, blocking.peaks.order
        if count <= order.size and not blocking.n_unused:
            return list(series.values[positions[order[order.size - count :][:2]]].tolist())
    return []


def longest_gap(block_size: int) -> int:
    """The longest run of missing values that a block may hold."""
    return max(1, block_size // 4)


def gives_enough_blocks(series: Sample, block_size: int, n_blocks: int) -> bool:
    """Whether the size gives `n_blocks` blocks, and four fifths of the series can hold a block."""
    lengths = np.diff(series.stretches(longest_gap(block_size)))
    too_short = lengths[lengths < block_size]
    return bool((lengths // block_size).sum() >= n_blocks and 5 * too_short.sum() <= lengths.sum())


def largest_block_size(series: Sample, n_blocks: int) -> int:
    """About the largest size that gives enough blocks, or 1 if none does.

    In a record of summers, blocks fit if they are shorter than a summer, or so long that they
    bridge the winters. Of such ranges of sizes, the one nearest to √n counts.
    """

    def fits(size: int) -> bool:
        return 1 < size <= top and gives_enough_blocks(series, size, n_blocks)

    def shortened(size: int) -> int:
        while size > 1 and not fits(size):
            size -= 1 + size // 10
        return max(size, 1)

    top = min(series.values.size // n_blocks, int(np.diff(series.bounds).max()))
    top = shortened(top)
    if series.complete:
        return top
    root = math.isqrt(series.n)
    outwards = (size for step in range(64) for size in (root >> step, root << step))
    size = next(filter(fits, outwards), top)
    while 2 * size < top and fits(2 * size):
        size *= 2
    return top if 2 * size >= top else max(shortened(2 * size), size)


def feasible_block_size(series: Sample, wanted: float, largest: int) -> int:
    """`wanted`, doubled while gaps leave too little for it, and at most `largest`, which fits."""
    size = max(2, round(wanted))
    while size < largest and not series.complete and not gives_enough_blocks(series, size, 2):
        size *= 2
    return min(size, largest)


def _default_block_size(series: Sample) -> tuple[dict[str, Any], Note]:
    root, largest = max(2, round(math.sqrt(series.n))), largest_block_size(series, 2)
    size = feasible_block_size(series, root, max(2, largest))
    if largest < 2 and (np.diff(series.stretches(1)) // 2).sum() < 2:
        raise InputError("the groups and gaps leave no room for two blocks of two values")
    why = "about √n" if size == root else "as near to √n as the groups and gaps allow"
    text = f"The block size {size:,} is a default, {why}; see {spell('block_size')}."
    return {"block_size": size}, Note(text)


BY_BLOCK_SIZE = Tuning("block_size", (options.BLOCK_SIZE,), _default_block_size)
BLOCKS = options.choice("blocks", Blocks, "The kind of blocks")
REDUCE_BIAS = options.switch("reduce_bias", "Subtract the estimated bias.")


def _too_long(block_size: int, lengths: Ints, n_blocks: int) -> str:
    if lengths.size == 1:
        return f"{block_size} leaves fewer than 2 blocks in {lengths[0]} values: " + (
            f"use at most {lengths[0] // 2}" if lengths[0] >= 4 else "the series is too short"
        )
    if n_blocks == 0:
        return (
            f"{block_size} is longer than every group, season or stretch between long "
            f"gaps (the longest has {lengths.max()} values), and no block may join two of them"
        )
    return f"{block_size} leaves fewer than 2 blocks within the groups and between gaps"
