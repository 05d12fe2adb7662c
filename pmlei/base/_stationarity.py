"""Notice seasons and trends, which bunch the extremes together and so pass for clustering.

Each test asks for an effect that is both large and unlikely to be a burst of volatility.
"""

import numpy as np

from pmlei._kernels.arrays import Floats
from pmlei._kernels.trend import may_trend, segment_shares
from pmlei.base._errors import NonStationarityWarning
from pmlei.base._notes import Note
from pmlei.base._numbers import read_only
from pmlei.base._time.seasons import EXTREME, Seasons, spread_sample

_FEWEST_VALUES = 200
_SEGMENTS = 20
_MISLEADS = "which passes for clustering, so θ misleads."


def stationarity_notes(values: Floats, n: int, seasons: Seasons | None) -> list[Note]:
    """A warning if the `n` observed values have a trend or, going by the dates, seasons."""
    if n < _FEWEST_VALUES:
        return []
    texts = [
        f"The extremes are strongly seasonal: they keep to one part of the {name}, "
        f"{_MISLEADS} Study one season at a time, or remove the cycle first."
        for name in ([] if seasons is None else seasons.found_in(values))
    ]
    if not texts:
        observed = values if n == values.size else read_only(values[~np.isnan(values)])
        if may_trend(segment_shares(observed, _SEGMENTS)) and _is_trending(
            observed[spread_sample(n)]
        ):
            texts = [
                f"The series has a trend or a wandering level, {_MISLEADS} Remove the trend first; "
                "for prices, study the log returns."
            ]
            if (observed[1:] > observed[:-1]).all():
                texts[0] += " If these are the times of events, use pmlei.Sample.from_events."
    return [Note(text, NonStationarityWarning) for text in texts]


def _is_trending(values: Floats) -> bool:
    """Whether the level differs widely along the series, or moves steadily with the extremes."""
    ranks = _ranks(values[: values.size // _SEGMENTS * _SEGMENTS]).reshape(_SEGMENTS, -1)
    levels = ranks.mean(axis=1)
    # Short segments differ by chance, the more so when values cluster.
    if levels.var() > (0.45 + 4 / ranks.shape[1]) * ranks.var():
        return True
    early, late = (ranks > EXTREME * ranks.size).reshape(2, -1).sum(axis=1)
    if max(early, late) <= 2.5 * min(early, late) or levels.var() == 0:
        return False
    return bool(abs(np.corrcoef(_ranks(levels), np.arange(_SEGMENTS))[0, 1]) > 0.85)


def _ranks(values: Floats) -> Floats:
    """Ties share their mean rank. scipy.stats has this, but is slow to import."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - (counts - 1) / 2)[which])
