"""The law of the cluster size, from pairs of blocks and without declustering."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators.blocks.blocking import BLOCKS, Blocking, Blocks, _default_block_size
from pmlei._estimators.options import BLOCK_SIZE
from pmlei._kernels.block_pairs import largest_ranks, overlapping_pairs
from pmlei._kernels.disjoint import block_starts
from pmlei.base import (
    Floats,
    InputError,
    Ints,
    Missing,
    Note,
    Sample,
    Tail,
    TiesWarning,
    as_sample,
    check_whole,
    spell,
    warn_of,
)
from pmlei.base._durations import Length
from pmlei.results._cluster_sizes import ClusterSizes

_DEFAULT_MAX_SIZE = 10
# Shares of the pairs of blocks whose maxima tie. The probabilities lose about twice as much.
_TIES_TO_NOTE, _TIES_TO_WARN = 0.01, 0.05


def cluster_sizes(
    x: ArrayLike | Sample,
    block_size: Length | None = None,
    *,
    max_size: int | None = None,
    blocks: Blocks = "sliding",
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> ClusterSizes:
    """Estimate the law π of the number of extremes in a cluster, whose mean is 1/θ.

    It needs no threshold and no declustering. Of the ordered pairs of blocks that do not overlap,
    let p̄(m) be the share in which m values of the first are strictly above the maximum of the
    second. The estimate of [1]_ is π̂(m) = 4 p̄(m) - 2 Σ π̂(m - j) p̄(j), summed over 0 < j < m.

    Parameters
    ----------
    x, block_size, blocks
        As for `pml`. A block should be much longer than a cluster.
    max_size : int, optional
        The largest cluster size to estimate. By default 10, or the block size if that is less.
    tail, groups, missing
        As for `pml`.

    Returns
    -------
    ClusterSizes
        With `probabilities`, `se`, `to_frame()` and `plot()`. An estimate can be negative.

    Warns
    -----
    FewBlocksWarning, TiesWarning

    References
    ----------
    .. [1] Bücher and Jennessen (2022), Stochastic Processes and their Applications 149, 75-106.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.MovingMaxima([1, 1]).simulate(200_000, rng=1)
    >>> abs(pmlei.cluster_sizes(x, 200, max_size=3).probabilities).round(1).tolist()
    [0.0, 1.0, 0.0]
    """
    if block_size is not None:
        block_size = BLOCK_SIZE.check("block_size", block_size)
    if max_size is not None:
        max_size = check_whole("max_size", max_size, 1)
    blocks = BLOCKS.check("blocks", blocks)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    default = []
    if block_size is None:
        tuning, note = _default_block_size(series)
        block_size, default = tuning["block_size"], [note]
    blocking = Blocking.of(series, block_size)
    b = blocking.block_size
    if max_size is None:
        max_size = min(_DEFAULT_MAX_SIZE, b)
    elif max_size > b:
        problem = f"{max_size} is more than a block can hold: {spell('block_size')} is {b}"
        raise InputError.of("max_size", problem)
    segments = _segments(blocking, blocks)
    at_least, influence = _count_pairs(blocking, segments, max_size + 1)
    probabilities = _invert(-np.diff(at_least))
    notes = (
        *series.notes,
        *_remarks(blocking, tied=1 - 2 * at_least[0]),
        *default,
    )
    warn_of(notes)
    return ClusterSizes(
        probabilities=probabilities,
        se=_standard_errors(probabilities, -np.diff(influence), blocks),
        n=series.n,
        block_size=b,
        n_blocks=blocking.n_blocks,
        blocks=blocks,
        notes=notes,
        _name=series.name,
    )


class _Segments(NamedTuple):
    """See `_kernels.block_pairs`. Each segment lies within one batch of up to b starts."""

    firsts: Ints
    lengths: Ints
    batches: Ints
    """The first segment of each batch."""


def _segments(blocking: Blocking, blocks: Blocks) -> _Segments:
    b, positions = blocking.block_size, blocking.peaks.positions
    starts = block_starts(blocking.stretches, b, 0, blocking.last_partition)
    if blocks == "disjoint":
        return _Segments(starts, np.ones_like(starts), np.arange(starts.size))
    opens, closes = blocking.stretches[:, 0], blocking.stretches[:, 1] - b + 1
    cuts = np.unique(np.concatenate((starts, closes, positions + 1, positions - b + 1)))
    within = opens.searchsorted(cuts, "right") > closes.searchsorted(cuts, "right")
    firsts = cuts[within]
    return _Segments(firsts, np.diff(cuts)[within[:-1]], firsts.searchsorted(starts))


def _count_pairs(blocking: Blocking, segments: _Segments, depth: int) -> tuple[Floats, Floats]:
    """The shares of pairs that count at least 1, 2, … values, and each batch's part in their error.

    A pair counts m or more if its second maximum is below the m-th largest of its first block.
    """
    peaks, b, (firsts, lengths, batches) = blocking.peaks, blocking.block_size, segments
    ranks = largest_ranks(peaks.positions, peaks.above, firsts, b, depth)
    total = float(lengths.sum())

    def blocks_up_to(column: Ints) -> Floats:
        return np.bincount(column + 1, lengths, peaks.positions.size + 2).cumsum()

    as_first = total - blocks_up_to(ranks[:, 0])[ranks + 1]
    as_second = np.column_stack([blocks_up_to(column)[ranks[:, 0]] for column in ranks.T])
    pairs = (lengths[:, None] * as_first).sum(axis=0)
    overlapping = overlapping_pairs(firsts, lengths, ranks, b)
    influence = lengths[:, None] * (as_first + as_second - 2 * pairs / total)
    apart = total**2 - overlapping[0]
    return (pairs - overlapping[1:]) / apart, np.add.reduceat(influence, batches) / apart


def _invert(shares: Floats) -> Floats:
    """π from p̄, whose generating function is 1 / (2 - Π)."""
    law = np.empty_like(shares)
    for m in range(shares.size):
        law[m] = 4 * shares[m] - 2 * (law[:m] * shares[:m][::-1]).sum()
    return law


def _standard_errors(law: Floats, influence: Floats, blocks: Blocks) -> Floats:
    """By the delta method: an error in the generating function of p̄ is multiplied by (2 - Π)²."""
    factor = np.append(2, -law)
    slope = np.convolve(factor, factor)
    parts = np.column_stack(
        [(influence[:, : m + 1] * slope[m::-1]).sum(axis=1) for m in range(law.size)]
    )
    variance = (parts**2).sum(axis=0)
    if blocks == "sliding":
        # Sliding blocks reach into the next batch and no further, which can only add variance.
        variance += np.maximum(2 * (parts[1:] * parts[:-1]).sum(axis=0), 0)
    return np.asarray(np.sqrt(variance))


def _remarks(blocking: Blocking, tied: float) -> list[Note]:
    """The notes on the blocks, but with what ties do to π in place of what they do to θ."""
    notes = [note for note in blocking.notes if note.warning is not TiesWarning]
    grave = tied > _TIES_TO_WARN or len(notes) < len(blocking.notes)
    if grave or tied > _TIES_TO_NOTE:
        text = (
            f"The maxima tie in {tied:.1%} of the pairs of blocks. Tied values do not "
            "exceed each other, which distorts the probabilities and lowers their sum."
        )
        notes.append(Note(text, TiesWarning if grave else None))
    return notes
