"""All that it takes to judge the clustering of one series."""

import math
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from pmlei._batch.paths import block_path, threshold_path
from pmlei._estimators.auto.estimate import estimate
from pmlei._estimators.blocks.cluster_sizes import cluster_sizes
from pmlei._estimators.options import BLOCK_SIZE
from pmlei._estimators.thresholds.choose_threshold import choose_threshold
from pmlei._estimators.thresholds.decluster import decluster
from pmlei._estimators.thresholds.exceedances import BY_THRESHOLD
from pmlei._estimators.thresholds.extremogram import MAX_LAG, extremogram
from pmlei.base import (
    InputError,
    Missing,
    Note,
    PmleiWarning,
    Sample,
    Tail,
    as_sample,
    notes_only,
    warn_of,
)
from pmlei.base._durations import Length
from pmlei.results._diagnosis import PARTS, Diagnosis

# Longer series get a higher threshold, or their clusters could not be told apart.
_QUANTILE_BELOW = {500: 0.9, 12_000: 0.95, 30_000: 0.98, 100_000: 0.99}
_MOST_EXCEEDANCES = 1000
_PATH_RESAMPLES = 200


def diagnose(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    run_length: Length | None = None,
    block_size: Length | None = None,
    max_lag: Length | None = None,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> Diagnosis:
    """Estimate the extremal index, with the diagnostics by which to judge it.

    `plot()` draws them in one figure: the series with its clusters, the paths over block sizes and
    over thresholds, the extremogram and the cluster sizes.

    Parameters
    ----------
    x : array_like or Sample
        The series, in time order.
    threshold, quantile
        For the clusters and the extremogram, as for `intervals`. By default the 0.95 quantile, or
        0.9 for a very short series and a higher one for a long series.
    run_length : int or duration, optional
        For the clusters, as for `decluster`. By default it follows from the estimate.
    block_size : int or duration, optional
        For the cluster sizes. By default about √n.
    max_lag : int or duration, optional
        For the extremogram. By default it follows from the length of the clusters.
    tail, groups, missing
        As for `pml`.

    Returns
    -------
    Diagnosis
        With each part, `plot()`, `summary()` and `to_dict()`. A part that the series is too short
        or too coarse for is None, with a warning.

    Examples
    --------
    >>> import pmlei
    >>> diagnosis = pmlei.diagnose(pmlei.models.ARMAX(0.5).simulate(20_000, rng=1))
    >>> round(diagnosis.estimate.theta, 1), diagnosis.clusters.quantile
    (0.5, 0.98)
    >>> figure = diagnosis.plot()
    """
    given = BY_THRESHOLD.check({"threshold": threshold, "quantile": quantile})
    for option, value in ((BLOCK_SIZE, block_size), (MAX_LAG, max_lag)):
        if value is not None:
            option.check(option.name, value)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    level = given or ({} if series._events else {"quantile": _default_quantile(series.n)})
    reasons: dict[str, str] = {}

    def attempt(part: str, make: Callable[[], Any], *asked: Any) -> Any:
        """What the caller asked for by name must work. A default may fail."""
        try:
            return make()
        except InputError as error:
            if any(each is not None for each in asked):
                raise
            reasons[part] = str(error)
            return None

    with notes_only():
        fit = estimate(series)
        rule = {"theta": fit.theta} if run_length is None else {"run_length": run_length}
        asked = threshold, quantile
        clusters = attempt(
            "clusters", lambda: decluster(series, **level, **rule), *asked, run_length
        )
        lags = max_lag or _default_lags(series, clusters)
        choice = attempt("choice", lambda: choose_threshold(series))
        parts = {
            "block_path": attempt(
                "block_path", lambda: block_path(series, variant="northrop", variance="stable")
            ),
            "threshold_path": attempt(
                "threshold_path", lambda: threshold_path(series, n_resamples=_PATH_RESAMPLES)
            ),
            "extremogram": attempt(
                "extremogram", lambda: extremogram(series, **level, max_lag=lags), *asked, max_lag
            ),
            "cluster_sizes": attempt(
                "cluster_sizes", lambda: _cluster_sizes(series, block_size, fit.theta), block_size
            ),
            "clusters": clusters,
            "choice": choice,
        }
    notes = _gather_notes(fit.notes, parts, reasons)
    warn_of(notes)
    return Diagnosis(estimate=fit, **parts, reasons=reasons, notes=notes, _series=series)


def _default_quantile(n: int) -> float:
    highest = round(1 - _MOST_EXCEEDANCES / n, len(str(n)) - 2)
    return next((quantile for below, quantile in _QUANTILE_BELOW.items() if n < below), highest)


def _default_lags(series: Sample, clusters: Any) -> int | None:
    """Four times the run length, from 20 to 100, and within half the longest group."""
    stretches = series.stretches(series.values.size)
    room = int((stretches[:, 1] - stretches[:, 0]).max()) // 2
    # On irregular dates, a run length in time is no number of lags.
    run = clusters.run_length if isinstance(getattr(clusters, "run_length", None), int) else 0
    return min(max(20, 4 * run), 100, room) or None


def _cluster_sizes(series: Sample, block_size: Length | None, theta: float) -> Any:
    """Up to three times the mean size, where the blocks allow it."""
    law = cluster_sizes(series, block_size)
    wanted = min(math.ceil(3 / max(theta, 0.1)), law.block_size)
    return cluster_sizes(series, block_size, max_size=wanted) if wanted > law.sizes[-1] else law


def _gather_notes(
    of_estimate: tuple[Note, ...], parts: dict[str, Any], reasons: dict[str, str]
) -> tuple[Note, ...]:
    """The estimate's notes, then each other warning once, under the name of its part."""
    notes, seen = list(of_estimate), set(of_estimate)
    for name, title in PARTS.items():
        if name in reasons:
            notes.append(Note(f"{title}: left out, because {reasons[name]}.", PmleiWarning))
            continue
        for note in parts[name].notes:
            if note.warning is not None and note not in seen:
                seen.add(note)
                notes.append(Note(f"{title}: {note}", note.warning))
    return tuple(notes)
