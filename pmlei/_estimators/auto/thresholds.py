"""The largest values of a series, and thresholds among them that never part equal values."""

from typing import NamedTuple

import numpy as np

from pmlei.base import Floats, Ints, Sample

_MOST_THRESHOLDS = 6
_FEWEST_EXCEEDANCES = 4
# The series is first thinned, so that about this many of the wanted values remain.
_SIGHTED = 64


class Thresholds(NamedTuple):
    """From the lowest threshold up, each with about half the exceedances of the one before."""

    positions: Ints
    """Where the lowest is exceeded, in time order."""
    heights: Floats
    """The values there."""
    cuts: Floats
    """The smallest value that exceeds each threshold."""
    shares: Floats
    """The share of the observed values that exceed each."""
    counts: Ints


def find_thresholds(series: Sample, wanted: float) -> Thresholds | None:
    """The lowest has about `wanted` exceedances. None if most values equal the largest."""
    positions = _largest(series.values, series.n, max(int(wanted), 1))
    if not positions.size:
        return None
    heights = series.values[positions]
    ascending = np.sort(heights)
    counts = [heights.size]
    aims = [max(heights.size >> halvings, 1) for halvings in range(1, _MOST_THRESHOLDS)]
    cuts = ascending[[-aim for aim in aims]]
    below, up_to = (ascending.searchsorted(cuts, side).tolist() for side in ("left", "right"))
    for aim, left, right in zip(aims, below, up_to, strict=True):
        fewer, more = heights.size - right, heights.size - left
        count = more if _more_is_nearer(fewer, aim, more) else fewer
        if _FEWEST_EXCEEDANCES <= count < counts[-1]:
            counts.append(count)
    chosen = np.array(counts)
    return Thresholds(positions, heights, ascending[-chosen], chosen / series.n, chosen)


def _more_is_nearer(fewer: int, aim: int, more: int) -> bool:
    return fewer * more < aim * aim


def _largest(values: Floats, n: int, count: int) -> Ints:
    """Where the `count` largest values are, or as near to that many as ties allow, up to n/2."""
    # Every so many values give a floor that nearly always leaves enough. Else all are searched.
    floor = _nth_largest(values[:: max(count // _SIGHTED, 1)], 2 * _SIGHTED)
    positions = (values >= floor).nonzero()[0]
    if positions.size < count:
        positions = (values >= -np.inf).nonzero()[0]
    heights = values[positions]
    cut = _nth_largest(heights, count)
    positions = positions[heights >= cut]
    if positions.size == count:
        return positions
    above = positions[values[positions] > cut]
    take_ties = 2 * positions.size <= n and _more_is_nearer(above.size, count, positions.size)
    return positions if take_ties else above


def _nth_largest(values: Floats, place: int) -> float:
    """NaN if there are not that many observed values."""
    if place > values.size:
        return np.nan
    # Negation puts the missing values last.
    negated = -values
    negated.partition(place - 1)
    return -float(negated[place - 1])
