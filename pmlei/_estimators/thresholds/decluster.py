"""Group the exceedances of a threshold into clusters."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.thresholds.cycles import implied_run_length
from pmlei._estimators.thresholds.exceedances import Exceedances, exceedances_for
from pmlei._estimators.thresholds.intervals import intervals_estimate
from pmlei._estimators.thresholds.runs import (
    LOWER_RUN_LENGTH,
    LOWER_THRESHOLD,
    cluster_sizes,
    in_steps_or_time,
)
from pmlei._estimators.thresholds.times import Times
from pmlei.base import (
    ArgumentError,
    Ints,
    Missing,
    Note,
    Sample,
    Tail,
    as_sample,
    check_number,
    spell,
    warn_of,
)
from pmlei.base._durations import Length
from pmlei.results._clusters import Clusters

_RUN_LENGTH = options.length("run_length", 0, "The run without an exceedance that ends a cluster.")


def decluster(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    run_length: Length | None = None,
    theta: float | None = None,
    lower_threshold: ArrayLike | None = None,
    lower_run_length: Length = 1,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> Clusters:
    """Group the exceedances of a threshold into clusters, as evd's `clusters` does.

    Without a run length, the ⌊θN⌋ longest times between the N exceedances part the clusters, as
    in [1]_. The run length is then the next longest time, and times tied with it part nothing.

    Parameters
    ----------
    x, threshold, quantile
        As for `intervals`.
    run_length : int or duration, optional
        As for `runs`, so a duration such as "48h" also works on irregular dates. At 0, every
        exceedance is a cluster.
    theta : float, optional
        The extremal index from which to derive the run length; by default that of `intervals`.
    lower_threshold, lower_run_length
        As for `runs`.
    tail, groups, missing
        As for `pml`.

    Returns
    -------
    Clusters
        With `labels`, `to_frame()`, `exceedances()` and `size_distribution()`.

    References
    ----------
    .. [1] Ferro and Segers (2003), Journal of the Royal Statistical Society B 65, 545-556.

    Examples
    --------
    >>> import pmlei
    >>> clusters = pmlei.decluster([0, 5, 6, 0, 7, 0, 0, 8], threshold=1, run_length=2)
    >>> clusters.labels.tolist()
    [0, 0, 0, 1]
    >>> clusters.to_frame()["peak"].tolist()
    [7.0, 8.0]
    """
    run_length = check_run_length(run_length, theta)
    if theta is not None and not 0 <= check_number("theta", theta) <= 1:
        raise ArgumentError.of("theta", f"must lie between 0 and 1, got {theta}")
    lower_run_length = LOWER_RUN_LENGTH.check("lower_run_length", lower_run_length)
    if lower_threshold is not None:
        lower_threshold = LOWER_THRESHOLD.check("lower_threshold", lower_threshold)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    exceedances, default = exceedances_for(series, threshold, quantile)
    # The exceedances' own warnings concern estimates, and one is made only for want of both.
    notes = exceedances.notes if run_length is None and theta is None else series.notes
    length, derived = run_length_for(series, exceedances, run_length, theta)
    notes = (*notes, *derived, *default)
    sizes = cluster_sizes(series, exceedances, length, lower_threshold, lower_run_length)
    places, first = exceedances.positions, np.cumsum(sizes) - sizes
    rows = series._caller_rows()[places]
    cutoffs = np.broadcast_to(exceedances.cutoff, series.values.shape)[places]
    excesses = series.values[places] - cutoffs
    warn_of(notes)
    return Clusters(
        labels=np.repeat(np.arange(sizes.size), sizes),
        positions=rows,
        values=series.sign * series.values[places],
        sizes=sizes,
        threshold=exceedances.threshold,
        quantile=exceedances.quantile,
        run_length=length,
        notes=notes,
        _sign=series.sign,
        _times=rows if series._index is None else series._index[rows],
        _groups=_groups_at(series, places[first]),
        _durations=places[first + sizes - 1] - places[first] + 1,
        _excess_sums=None if series._events else np.add.reduceat(excesses, first),
    )


def check_run_length(run_length: Any, theta: Any) -> Any:
    """The checked run length, or None. A θ serves in its place."""
    if run_length is not None and theta is not None:
        raise ArgumentError.of(
            "theta", f"serves to derive {spell('run_length')}: give one of them, not both"
        )
    return None if run_length is None else _RUN_LENGTH.check("run_length", run_length)


def run_length_for(
    series: Sample, exceedances: Exceedances, run_length: Any, theta: float | None
) -> tuple[Any, list[Note]]:
    """The checked `run_length`, or else the one that θ implies, by default that of `intervals`."""
    if run_length is not None:
        return in_steps_or_time(series, run_length), []
    times = Times.of(series, exceedances)
    if theta is None:
        theta = min(intervals_estimate(exceedances, times)[0], 1.0)
    note = Note(f"The run length was derived from θ = {theta:.4f}.")
    return implied_run_length(times.between, theta), [note]


def _groups_at(series: Sample, places: Ints) -> Any:
    """The caller's labels, or else the numbers of the seasons or other stretches."""
    if (labels := series._preparation.groups) is not None:
        return np.asarray(labels)[series._caller_rows()[places]]
    return np.searchsorted(series.bounds, places, side="right") - 1
