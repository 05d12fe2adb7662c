"""The warnings about a fit as a whole. Those about single limits come with the limits."""

import numpy as np

from pmlei._levels.tail import FittedTail
from pmlei.base import (
    FewExceedancesWarning,
    Note,
    ShapeWarning,
    TiesWarning,
    spell,
)
from pmlei.results._tail import RECORDS_AHEAD, beyond_the_record

FEW_CLUSTERS = 30
_FEW_INDEPENDENT = 10
# Rounding to this share of the scale moves the threshold, in effect, by half of that.
_COARSE = 0.25


def cautions(tail: FittedTail, n_clusters: int, periods: tuple[float, ...]) -> list[Note]:
    fit, years, notes = tail.fit, tail.rate.n / tail.rate.per_year, []
    if n_clusters < FEW_CLUSTERS:
        text = (
            f"There are too few clusters ({n_clusters}) to trust the levels or their intervals; "
            f"{FEW_CLUSTERS} is a bare minimum. Try a less extreme {spell('threshold')}."
        )
        notes.append(Note(text, FewExceedancesWarning))
    elif (worth := fit.count / tail.design_effect) < _FEW_INDEPENDENT:
        text = (
            f"The extremes keep to a few parts of the record, and are worth only {worth:.0f} "
            "independent ones: too few to trust the levels or their intervals."
        )
        notes.append(Note(text, FewExceedancesWarning))
    if fit.shape <= -0.5:
        text = (
            f"The shape is {fit.shape:.2f}. At -0.5 and below, maximum likelihood is not regular, "
            "so the standard errors and intervals do not hold."
        )
        notes.append(Note(text, ShapeWarning))
    steps = np.diff(np.unique(fit.excesses))
    if steps.size < fit.count / 2 and steps.min(initial=1) > _COARSE * fit.scale:
        text = (
            f"The values are coarsely rounded: the {fit.count:,} excesses take {steps.size + 1} "
            "values. That biases the fit, least so with a threshold halfway between two of them."
        )
        notes.append(Note(text, TiesWarning))
    if far := [period for period in periods if period > RECORDS_AHEAD * years]:
        notes.append(beyond_the_record(years, min(far)))
    return notes
