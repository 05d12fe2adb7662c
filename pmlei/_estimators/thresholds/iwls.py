"""The iterated weighted least squares estimator of Süveges."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.bootstrap import BOOTSTRAP_INTERVALS, Bootstrap, seeded_resampling
from pmlei._estimators.method import declare
from pmlei._estimators.thresholds.cycles import cluster_bootstrap
from pmlei._estimators.thresholds.exceedances import BY_THRESHOLD, Exceedances
from pmlei._estimators.thresholds.times import Times
from pmlei._kernels.times import iwls_theta
from pmlei.base import (
    Ints,
    Missing,
    Note,
    Sample,
    Seed,
    Tail,
    as_sample,
)
from pmlei.base._durations import Length
from pmlei.results._thresholds import IWLSEstimate

_UNSETTLED = Note("The iteration did not settle, and the estimate is that of its last fit.")
_AT_THE_BOUND = Note(
    "The estimate is at its bound of 1, which also holds the resamples back. The standard error "
    "is then too small, and may be 0."
)


@declare(
    BY_THRESHOLD,
    options.whole("max_iterations", 2, "The most iterations, counting the start."),
    options.LONGEST_GAP,
    *options.BOOTSTRAP,
    options.CLIP,
    intervals=BOOTSTRAP_INTERVALS,
)
def iwls(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    max_iterations: int = 100,
    longest_gap: Length | None = None,
    n_resamples: int = 500,
    rng: Seed = 0,
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> IWLSEstimate:
    """Estimate the extremal index from the exponential quantile plot of the gaps.

    The gaps T - 1 between N exceedances lie on a broken stick that leaves 0 at the quantile
    -log θ. Following [1]_, a line α + βx is fitted to all the gaps, the i-th largest with
    weight 1 / (i⁻² + ... + N⁻²), which gives θ̂ = min(exp(α/β), 1). It is then fitted to the
    ⌊θ̂ (N - 1)⌋ largest gaps, until that number settles. This is exdex's `iwls`.

    Parameters
    ----------
    x, threshold, quantile, longest_gap, n_resamples, rng
        As for `intervals`.
    max_iterations : int
        As exdex's `maxit`: the start counts as one, so there is one fit fewer. The iteration can
        cycle, or leave too few gaps for a line; `converged` and a note then say so.
    clip, tail, groups, missing
        As for `pml`. The estimate is in [0, 1] by definition, so `clip` affects intervals alone.

    Returns
    -------
    IWLSEstimate
        Its `confidence_interval` takes `method="normal"` (the default), `"log"` or `"percentile"`.

    References
    ----------
    .. [1] Süveges (2007), Extremes 10, 41-55.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(100_000, rng=1)
    >>> round(pmlei.iwls(x, quantile=0.98).theta, 1)
    0.5
    """
    resampling = seeded_resampling(n_resamples, rng)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    exceedances = Exceedances.of(series, threshold, quantile)
    times = Times.of(series, exceedances, longest_gap)
    theta, converged = iwls_theta(np.sort(times.between), max_iterations)
    uncertainty, notes = cluster_bootstrap(
        theta, times, partial(_statistic, max_iterations), resampling
    )
    if theta == 1 and isinstance(uncertainty, Bootstrap):
        notes.append(_AT_THE_BOUND)
    if not converged:
        notes.append(_UNSETTLED)
    return IWLSEstimate(
        method="iwls",
        unclipped_theta=theta,
        converged=converged,
        _uncertainty=uncertainty,
        **exceedances.result_fields(clip, *notes),
    )


def _statistic(max_iterations: int, ascending: Ints) -> float:
    return iwls_theta(ascending, max_iterations)[0]
