"""A glance at a series, to spare nearly every stationary one the full test for a trend."""

import numpy as np

from pmlei._kernels.arrays import Floats
from pmlei._kernels.compile import kernel

_PROBES = 200
# Places all along the series. Steps of the golden ratio keep in step with no cycle.
_PLACES = np.arange(_PROBES) * 0.6180339887498949 % 1
# Each segment is read in this many runs of neighbouring values, which are cheap to fetch.
_RUNS, _RUN = 8, 128


def segment_shares(values: Floats, segments: int) -> Floats:
    """Each segment's share of values above three levels: near the quantiles 0.3, 0.6 and 0.9."""
    probes = values[(_PLACES * values.size).astype(np.int64)]
    probes.sort()
    shares = np.empty((3, segments))
    _fill_shares(values, probes, shares)
    return shares


@kernel
def _fill_shares(values: Floats, probes: Floats, shares: Floats) -> None:
    low, middle, high = (
        probes[_PROBES * 3 // 10],
        probes[_PROBES * 6 // 10],
        probes[_PROBES * 9 // 10],
    )
    segments = shares.shape[1]
    length = values.size // segments
    runs, run = (1, length) if length <= _RUNS * _RUN else (_RUNS, _RUN)
    for segment in range(segments):
        first = second = third = 0
        for number in range(runs):
            start = segment * length + number * (length // runs)
            for i in range(run):
                value = values[np.uint64(start + i)]
                first += value > low
                second += value > middle
                third += value > high
        read = runs * run
        shares[0, segment], shares[1, segment], shares[2, segment] = (
            first / read,
            second / read,
            third / read,
        )


@kernel
def may_trend(shares: Floats) -> bool:
    """Whether the shares differ widely along the series, or move steadily with the extremes.

    These are the two signs that the full test looks for, with far looser limits.
    """
    segments = shares.shape[1]
    for row in range(3):
        mean = square = 0.0
        for segment in range(segments):
            mean += shares[row, segment] / segments
            square += shares[row, segment] * shares[row, segment] / segments
        if square - mean * mean > 0.2 * mean * (1 - mean):
            return True
    early = late = mean = square = moment = 0.0
    for segment in range(segments):
        height = shares[0, segment] + shares[1, segment] + shares[2, segment]
        early += shares[2, segment] * (2 * segment < segments)
        late += shares[2, segment] * (2 * segment >= segments)
        mean += height / segments
        square += height * height / segments
        moment += height * (segment - (segments - 1) / 2) / segments
    steady = moment * moment > 0.6**2 * (square - mean * mean) * (segments * segments - 1) / 12
    return steady and (early >= 1.5 * late or late >= 1.5 * early)
