"""The warnings about a fit as a whole. Those about single limits come with the limits."""

from collections.abc import Iterator

import numpy as np

from pmlei._levels.clusters import FEW_CLUSTERS, Declustered
from pmlei._levels.tail import FittedTail
from pmlei.base import (
    FewExceedancesWarning,
    Floats,
    Note,
    PmleiWarning,
    Sample,
    ShapeWarning,
    SuspectDataWarning,
    TiesWarning,
    spell,
)
from pmlei.results._tail import RECORDS_AHEAD, beyond_the_record

_FEW_INDEPENDENT = 10
# In units of the scale: the step of rounding, and the distance from the threshold to where the
# values begin, beyond which the intervals lose coverage.
_COARSE, _ASTRAY = 0.6, 0.06
# The least excess is about the scale over the count. This many times that is no chance.
_EMPTY = 12
# Clusters that reach into a second year this often shorten every period by as much.
_SPANNING = 0.2


def cautions(
    series: Sample, found: Declustered, tail: FittedTail, periods: tuple[float, ...]
) -> Iterator[Note]:
    yield from _on_the_count(found.sizes.size, tail)
    if tail.fit.shape <= -0.5:
        text = (
            f"The shape is {tail.fit.shape:.2f}. At -0.5 and below, maximum likelihood is not "
            "regular, so the standard errors and intervals do not hold."
        )
        yield Note(text, ShapeWarning)
    yield from _on_the_smallest(found, tail.fit.scale * tail.fit.unit)
    yield from _on_the_largest(found.peaks)
    yield from _on_long_clusters(series, float(found.sizes.mean()), tail.rate.per_year)
    years = tail.rate.n / tail.rate.per_year
    if far := [period for period in periods if period > RECORDS_AHEAD * years]:
        yield beyond_the_record(years, min(far))


def _on_the_count(n_clusters: int, tail: FittedTail) -> Iterator[Note]:
    if n_clusters < FEW_CLUSTERS:
        text = (
            f"There are too few clusters ({n_clusters}) to trust the levels or their intervals; "
            f"{FEW_CLUSTERS} is a bare minimum. Try a less extreme {spell('threshold')}."
        )
        yield Note(text, FewExceedancesWarning)
    elif (worth := tail.fit.count / tail.design_effect) < _FEW_INDEPENDENT:
        text = (
            f"The extremes keep to a few parts of the record, and are worth only {worth:.0f} "
            "independent ones: too few to trust the levels or their intervals."
        )
        yield Note(text, FewExceedancesWarning)


def _on_the_smallest(found: Declustered, scale: float) -> Iterator[Note]:
    """The law is fitted from the threshold, so the values must begin there."""
    distinct = np.unique(found.excesses)
    step = np.diff(distinct).min() if 1 < distinct.size < found.excesses.size / 2 else 0.0
    astray = abs(distinct[0] - step / 2) / scale
    if distinct[0] - step > scale * max(_ASTRAY, _EMPTY / found.sizes.size):
        text = (
            f"No value is within {distinct[0]:.3g} of the threshold, which biases the fit. If "
            f"smaller values went unrecorded, give the {spell('threshold')} at which they begin."
        )
        yield Note(text, SuspectDataWarning)
    elif step > _COARSE * scale or (step > 0 and astray > _ASTRAY):
        text = (
            f"The values are coarsely rounded: the {found.excesses.size:,} excesses take "
            f"{distinct.size} values. That biases the fit"
        )
        advice = ", least so with a threshold halfway between two of them" * bool(astray > _ASTRAY)
        yield Note(f"{text}{advice}.", TiesWarning)


def _on_the_largest(peaks: Floats) -> Iterator[Note]:
    """Rounding makes ties too, but fewest at the top."""
    *next_highest, highest = np.unique(peaks, return_counts=True)[1][-4:]
    if highest > 2 * max(next_highest, default=1):
        text = (
            f"{highest} clusters peak at the same most extreme value, as if a sensor or a bound "
            "cut them off. The levels are then not extreme enough."
        )
        yield Note(text, TiesWarning)


def _on_long_clusters(series: Sample, mean_size: float, per_year: float) -> Iterator[Note]:
    """A level's formula takes each cluster to lie within one year, as it must within a season."""
    within_years = np.diff(series.bounds).max() <= 1.1 * per_year
    if not within_years and mean_size - 1 > _SPANNING * per_year:
        text = (
            f"A cluster holds {mean_size:,.3g} values on average and a year {per_year:,.5g}, so "
            "many reach into another year. A period is then the time between such spells, and "
            "more than one year in that many passes the level."
        )
        yield Note(text, PmleiWarning)
