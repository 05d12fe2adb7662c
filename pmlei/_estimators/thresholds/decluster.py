"""Group the exceedances of a threshold into clusters."""

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.thresholds.cycles import implied_run_length
from pmlei._estimators.thresholds.exceedances import exceedances_for
from pmlei._estimators.thresholds.intervals import intervals_estimate
from pmlei._estimators.thresholds.runs import LOWER_RUN_LENGTH, LOWER_THRESHOLD, cluster_sizes
from pmlei._estimators.thresholds.times import Times
from pmlei.base import (
    ArgumentError,
    Missing,
    Note,
    Sample,
    Tail,
    as_sample,
    check_number,
    spell,
    warn_of,
)
from pmlei.results._clusters import Clusters

_RUN_LENGTH = options.length("run_length", 0, "The run without an exceedance that ends a cluster.")


def decluster(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    run_length: int | None = None,
    theta: float | None = None,
    lower_threshold: ArrayLike | None = None,
    lower_run_length: int = 1,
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
    run_length : int, optional
        As for `runs`. At 0, every exceedance is a cluster.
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
    if run_length is not None and theta is not None:
        raise ArgumentError.of(
            "theta", f"serves to derive {spell('run_length')}: give one of them, not both"
        )
    if theta is not None and not 0 <= check_number("theta", theta) <= 1:
        raise ArgumentError.of("theta", f"must lie between 0 and 1, got {theta}")
    if run_length is not None:
        run_length = _RUN_LENGTH.check("run_length", run_length)
    lower_run_length = LOWER_RUN_LENGTH.check("lower_run_length", lower_run_length)
    if lower_threshold is not None:
        lower_threshold = LOWER_THRESHOLD.check("lower_threshold", lower_threshold)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    exceedances, default = exceedances_for(series, threshold, quantile)
    notes = series.notes
    if run_length is None:
        times = Times.of(series, exceedances)
        if theta is None:
            # The exceedances' own warnings concern estimates, and only here is one made.
            theta, notes = min(intervals_estimate(exceedances, times)[0], 1.0), exceedances.notes
        run_length = implied_run_length(times.between, theta)
        notes = (*notes, Note(f"The run length was derived from θ = {theta:.4f}."))
    notes = (*notes, *default)
    sizes = cluster_sizes(series, exceedances, run_length, lower_threshold, lower_run_length)
    rows = series._caller_rows()[exceedances.positions]
    warn_of(notes)
    return Clusters(
        labels=np.repeat(np.arange(sizes.size), sizes),
        positions=rows,
        values=series.sign * series.values[exceedances.positions],
        sizes=sizes,
        threshold=exceedances.threshold,
        quantile=exceedances.quantile,
        run_length=run_length,
        notes=notes,
        _sign=series.sign,
        _times=rows if series._index is None else series._index[rows],
    )
