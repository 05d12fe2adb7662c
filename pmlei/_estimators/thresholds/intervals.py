"""The intervals estimator of Ferro and Segers."""

from functools import partial

from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.bootstrap import BOOTSTRAP_INTERVALS, seeded_resampling
from pmlei._estimators.method import declare
from pmlei._estimators.thresholds.cycles import cluster_bootstrap
from pmlei._estimators.thresholds.exceedances import BY_THRESHOLD, Exceedances
from pmlei._estimators.thresholds.times import Times
from pmlei._kernels.times import intervals_theta, truncation_factor
from pmlei.base import Ints, Missing, Sample, Seed, Tail, as_sample
from pmlei.base._durations import Length
from pmlei.results._thresholds import ThresholdEstimate


@declare(
    BY_THRESHOLD,
    options.LONGEST_GAP,
    *options.BOOTSTRAP,
    options.CLIP,
    intervals=BOOTSTRAP_INTERVALS,
)
def intervals(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    longest_gap: Length | None = None,
    n_resamples: int = 500,
    rng: Seed = 0,
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> ThresholdEstimate:
    """Estimate the extremal index from two moments of the times between exceedances.

    With m times T, the estimate of [1]_ is 2 (Σ (T - 1))² / (m Σ (T - 1)(T - 2)), or
    2 (Σ T)² / (m Σ T²) if no time is above 2. It is evd's `exi` with `r = 0`. With groups or long
    gaps it is corrected for the long times that do not fit within a stretch, and if no time is
    above 2, the exceedances of each stretch are one cluster.

    Parameters
    ----------
    x : array_like or Sample
        The series, in time order.
    threshold : float or array_like, optional
        On the scale of `x`: one number, or one for each value. An exceedance is strictly above
        it, or strictly below it for the lower tail.
    quantile : float, optional
        In place of `threshold`. For either tail, 0.95 selects the most extreme 5% of the values.
        That is the default, with a note.
    longest_gap : int or duration, optional
        The longest run of missing values that a time may span. By default it is a quarter of
        the mean time between exceedances, and at least 1.
    n_resamples : int
        The size of the bootstrap over clusters, which runs when `se` or an interval is first used.
    rng : int, numpy.random.Generator or None
        Its seed. The default repeats from run to run; None does not.
    clip, tail, groups, missing
        As for `pml`.

    Returns
    -------
    ThresholdEstimate
        Its `confidence_interval` takes `method="normal"` (the default), `"log"` or `"percentile"`.

    Raises
    ------
    InputError
        If there is no exceedance.

    Warns
    -----
    FewExceedancesWarning, TiesWarning

    References
    ----------
    .. [1] Ferro and Segers (2003), Journal of the Royal Statistical Society B 65, 545-556.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(100_000, rng=1)
    >>> low, high = pmlei.intervals(x, quantile=0.98).confidence_interval(0.99)
    >>> low < 0.5 < high
    True
    """
    resampling = seeded_resampling(n_resamples, rng)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    exceedances = Exceedances.of(series, threshold, quantile)
    times = Times.of(series, exceedances, longest_gap)
    theta, truncation = intervals_estimate(exceedances, times)
    statistic = partial(_statistic, truncation)
    uncertainty, notes = cluster_bootstrap(theta, times, statistic, resampling)
    return ThresholdEstimate(
        method="intervals",
        unclipped_theta=theta,
        _uncertainty=uncertainty,
        **exceedances.result_fields(clip, *notes),
    )


def intervals_estimate(exceedances: Exceedances, times: Times) -> tuple[float, float]:
    """The estimate, and the factor by which it was corrected for short stretches."""
    theta, truncation = intervals_theta(times.between, 1.0), 1.0
    if len(times.stretches) > 1:
        # The factor needs θ, but so weakly that a few rounds settle both.
        for _ in range(4):
            truncation = truncation_factor(times.stretches, min(theta, 1.0) * exceedances.rate)
            theta = intervals_theta(times.between, truncation)
    return theta, truncation


def _statistic(truncation: float, times: Ints) -> float:
    """A plain function, which pickles by name as a compiled one does not."""
    return intervals_theta(times, truncation)
