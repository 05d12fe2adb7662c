"""The threshold of a fit, and the clusters above it."""

from typing import Any, NamedTuple

import numpy as np

from pmlei._estimators.thresholds.decluster import run_length_for
from pmlei._estimators.thresholds.exceedances import Exceedances
from pmlei._estimators.thresholds.runs import cluster_sizes
from pmlei._levels.settings import Settings
from pmlei.base import Floats, InputError, Ints, Note, Sample, spell
from pmlei.results import Estimate

FEW_CLUSTERS = 30
_FEWEST_CLUSTERS = 5
_QUANTILES, _WANTED_EXCEEDANCES = (0.98, 0.95, 0.9), 100


class Declustered(NamedTuple):
    tuning: dict[str, Any]
    """The threshold or the quantile, as the estimators of θ take it."""
    exceedances: Exceedances
    threshold: float
    """On the scale of the data. The excesses are measured from it."""
    excesses: Floats
    run_length: Any
    sizes: Ints
    notes: tuple[Note, ...]

    @property
    def first(self) -> Ints:
        """The first excess of each cluster."""
        return np.cumsum(self.sizes) - self.sizes

    @property
    def peaks(self) -> Floats:
        return np.maximum.reduceat(self.excesses, self.first)


def decluster_for(series: Sample, settings: Settings) -> Declustered:
    found = (
        _at(series, settings, settings.tuning) if settings.tuning else _default(series, settings)
    )
    if found.sizes.size < _FEWEST_CLUSTERS:
        raise InputError(
            f"there are too few clusters ({found.sizes.size}) to fit a tail: give a less extreme "
            f"{spell('threshold')} or a shorter {spell('run_length')}"
        )
    return found


def _default(series: Sample, settings: Settings) -> Declustered:
    """At the highest of the usual quantiles that leaves enough to fit, or else at the lowest."""
    usual = [q for q in _QUANTILES if round(series.n * (1 - q)) >= _WANTED_EXCEEDANCES]
    for quantile in usual or _QUANTILES[-1:]:
        found = _at(series, settings, {"quantile": quantile})
        if found.sizes.size >= FEW_CLUSTERS:
            break
    text = f"The threshold is the {quantile} quantile by default; see {spell('quantile')}."
    return found._replace(notes=(Note(text), *found.notes))


def _at(series: Sample, settings: Settings, tuning: dict[str, Any]) -> Declustered:
    exceedances = Exceedances.of(series, tuning.get("threshold"), tuning.get("quantile"))
    given = settings.theta
    theta = min(given.theta, 1.0) if isinstance(given, Estimate) else given
    run_length, notes = run_length_for(series, exceedances, settings.run_length, theta)
    sizes = cluster_sizes(series, exceedances, run_length, None, 1)
    values, cutoff = series.values[exceedances.positions], float(exceedances.cutoff)
    threshold = exceedances.threshold or 0.0
    if "quantile" in tuning and (start := _start_among_ties(series, values)) is not None:
        cutoff, threshold = start, series.sign * start
        text = (
            f"The quantile falls on tied values, so the threshold is just past them: {threshold:g}."
        )
        notes = [Note(text), *notes]
    return Declustered(
        tuning, exceedances, threshold, values - cutoff, run_length, sizes, (*notes,)
    )


def _start_among_ties(series: Sample, exceeding: Floats) -> float | None:
    """Where the exceedances begin, if the values just short of them tie.

    A rounded value stands for all within half a step of it. Measured from the tied value itself,
    every excess is half a step too large, and that lowers the shape and the long levels.
    """
    lowest = np.unique(exceeding)[:2]
    below = series.values[series.values < lowest[0]]
    if (tied := below.max(initial=-np.inf)) == -np.inf or np.count_nonzero(below == tied) < 2:
        return None
    # Zeros may stand for all that went unrecorded, far below the least value that was.
    return float(lowest[0] - np.diff([tied, *lowest]).min() / 2)
