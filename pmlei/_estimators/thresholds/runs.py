"""Clusters parted by runs of values that do not exceed the threshold, and the runs estimator."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.method import declare
from pmlei._estimators.thresholds.exceedances import BY_THRESHOLD, Exceedances
from pmlei._estimators.thresholds.proportion import Proportion
from pmlei._estimators.thresholds.threshold import aligned_threshold
from pmlei._estimators.thresholds.times import Times
from pmlei._kernels.times import mark_lulls
from pmlei.base import (
    ArgumentError,
    InputError,
    Ints,
    Missing,
    Sample,
    Tail,
    as_sample,
    spell,
)
from pmlei.base._durations import Duration, Length
from pmlei.results._thresholds import RunsEstimate

LOWER_THRESHOLD = options.threshold("lower_threshold", "A second, less extreme threshold.")
LOWER_RUN_LENGTH = options.length("lower_run_length", 1, "The run below it that ends a cluster.")


@declare(
    BY_THRESHOLD,
    options.length("run_length", 1, "The run without an exceedance that ends a cluster."),
    LOWER_THRESHOLD,
    LOWER_RUN_LENGTH,
    options.CLIP,
    intervals=("score", "normal", "log"),
)
def runs(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    run_length: Length = 1,
    lower_threshold: ArrayLike | None = None,
    lower_run_length: Length = 1,
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> RunsEstimate:
    """Estimate the extremal index as the number of clusters over the number of exceedances.

    This is the estimator of [1]_, and evd's `exi`. With N exceedances in clusters of sizes s,
    taken as independent, the standard error is θ̂ √(Σ (s - 1/θ̂)²) / N. The sum is raised to 1 if
    it is less, so that clusters of one size do not pass for certainty.

    Parameters
    ----------
    x, threshold, quantile
        As for `intervals`.
    run_length : int or duration
        A cluster ends with its group, or after this many consecutive values that are missing or
        do not exceed the threshold. With a duration such as "48h", it ends where the next
        exceedance is later than that, which also works on irregular dates.
    lower_threshold : float or array_like, optional
        A second threshold, less extreme than the first (so larger, for the lower tail).
    lower_run_length : int
        A cluster also ends after this many consecutive observed values that do not exceed
        `lower_threshold`.
    clip, tail, groups, missing
        As for `pml`. The estimate is in (0, 1] by definition, so `clip` affects intervals alone.

    Returns
    -------
    RunsEstimate
        Its `confidence_interval` takes `method="score"` (Wilson's, the default), `"normal"` or
        `"log"`.

    References
    ----------
    .. [1] Smith and Weissman (1994), Journal of the Royal Statistical Society B 56, 515-528.

    Examples
    --------
    >>> import pmlei
    >>> pmlei.runs([0, 5, 6, 0, 7, 0, 0, 8] * 10, threshold=1, run_length=2).n_clusters
    11
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    exceedances = Exceedances.of(series, threshold, quantile)
    length = in_steps_or_time(series, run_length, 1)
    sizes = cluster_sizes(series, exceedances, length, lower_threshold, lower_run_length)
    count = exceedances.count
    theta = sizes.size / count
    se = theta * math.sqrt(max(int(sizes @ sizes) - count / theta, 1)) / count
    trials = theta * (1 - theta) / se**2 if 1 < sizes.size < count else sizes.size
    return RunsEstimate(
        method="runs",
        unclipped_theta=theta,
        run_length=length,
        n_clusters=sizes.size,
        _uncertainty=Proportion(theta, se, trials=trials),
        **exceedances.result_fields(clip),
    )


def in_steps_or_time(series: Sample, run_length: Any, minimum: int = 0) -> Any:
    """A checked run length in steps, or still as a duration where steps do not tell the time."""
    if isinstance(run_length, Duration) and series._layout.stamps and not series._layout.exact:
        return run_length
    return int(series._steps("run_length", run_length, minimum))


def cluster_sizes(
    series: Sample,
    exceedances: Exceedances,
    run_length: Any,
    lower_threshold: Any,
    lower_run_length: Any,
) -> Ints:
    """The number of exceedances in each cluster, in time order."""
    run_length, stamps = in_steps_or_time(series, run_length), series._layout.stamps
    if stamps is not None and isinstance(run_length, Duration):
        between = Times.of(series, exceedances, longest_gap=series.values.size).between
        times = stamps.instants[series._caller_rows()[exceedances.positions]]
        is_last = (between == 0) | (
            stamps.seconds(np.diff(times)) > run_length.seconds * (1 + 1e-12)
        )
    else:
        between = Times.of(series, exceedances, longest_gap=run_length).between
        is_last = (between == 0) | (between > run_length)
    if lower_threshold is not None:
        lower = aligned_threshold(series, "lower_threshold", lower_threshold)
        if np.any((lower > exceedances.cutoff) & ~np.isnan(series.values)):
            side = "above" if series.sign > 0 else "below"
            # Two numbers are in the wrong order whatever the data.
            typed = isinstance(lower, float) and exceedances.quantile is None
            raise (ArgumentError if typed else InputError).of(
                "lower_threshold", f"is the less extreme: it cannot be {side} {spell('threshold')}"
            )
        lull = int(series._steps("lower_run_length", lower_run_length, 1))
        mark_lulls(series.values <= lower, exceedances.positions, lull, is_last)
    edges = np.concatenate(([-1], is_last.nonzero()[0], [between.size]))
    return edges[1:] - edges[:-1]
