"""Maximum likelihood from the times between exceedances: K-gaps, D-gaps and Süveges's estimator."""

from numpy.typing import ArrayLike

from pmlei._estimators import options
from pmlei._estimators.method import declare
from pmlei._estimators.thresholds.exceedances import BY_THRESHOLD, Exceedances
from pmlei._estimators.thresholds.gaps_sample import GapsSample, Information
from pmlei.base import Missing, Sample, Tail, as_sample
from pmlei.base._durations import Length
from pmlei.results._thresholds import GapsEstimate

K = options.length("k", 0, "The run parameter K.", fractional=True)
D = options.length("d", 0, "The censoring parameter D.", fractional=True)
CENSORED = options.switch("censored", "Use the times at the ends of each stretch too.")
_INFORMATION = options.choice(
    "information", Information, "The information behind the standard error"
)
_INTERVALS = ("likelihood", "normal", "log")


@declare(
    BY_THRESHOLD, K, CENSORED, _INFORMATION, options.LONGEST_GAP, options.CLIP, intervals=_INTERVALS
)
def kgaps(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    k: float = 1,
    censored: bool = True,
    information: Information = "observed",
    longest_gap: Length | None = None,
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> GapsEstimate:
    """Estimate the extremal index under the K-gaps model of Süveges and Davison.

    A time T between exceedances has the K-gap S = max(T - K, 0). With q the share of values that
    exceed the threshold, N₀ gaps of 0 and N₁ positive ones, the estimate of [1]_ maximises
    N₀ log(1 - θ) + 2 N₁ log θ - θ q Σ S. This is exdex's `kgaps`.

    Parameters
    ----------
    x, threshold, quantile
        As for `intervals`.
    k : float
        The run parameter K. See `information_matrix_test` for how to choose it.
    censored : bool
        Also use the times before the first and after the last exceedance of each stretch. Each
        adds 1/2 to N₁ if its K-gap is positive.
    information : {"observed", "expected", "exdex", "profile"}
        The Fisher information behind `se`. "expected" counts two censored times for each stretch,
        and "exdex" two in all, as exdex's `se_exp` does. The first three treat q as known, which
        makes `se` too small by a factor near √(2 - θ). "profile" allows for the estimation of q,
        widens the likelihood interval to match, and covers better.
    longest_gap : int, optional
        The longest run of missing values that a time may span. By default it is 0, as in exdex,
        unless there are more than 10 such runs and more than one in 200 values. It is then as
        for `intervals`, with a note.
    clip, tail, groups, missing
        As for `pml`. The estimate is in [0, 1] by definition, so `clip` affects intervals alone.

    Returns
    -------
    GapsEstimate
        Its `confidence_interval` takes `method="likelihood"` (the default), `"normal"` or `"log"`.

    References
    ----------
    .. [1] Süveges and Davison (2010), Annals of Applied Statistics 4, 203-221.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(100_000, rng=1)
    >>> round(pmlei.kgaps(x, quantile=0.98, k=2).theta, 1)
    0.5
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    exceedances = Exceedances.of(series, threshold, quantile)
    return GapsSample(series, exceedances, "kgaps", k, censored, longest_gap).fit(information, clip)


@declare(
    BY_THRESHOLD, D, CENSORED, _INFORMATION, options.LONGEST_GAP, options.CLIP, intervals=_INTERVALS
)
def dgaps(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    d: float = 1,
    censored: bool = True,
    information: Information = "observed",
    longest_gap: Length | None = None,
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> GapsEstimate:
    """Estimate the extremal index under the D-gaps model of Holešovský and Fusek.

    The N₀ times of at most D between exceedances are left-censored. With q the share of values
    that exceed the threshold and N₁ longer times T, the estimate of [1]_ maximises
    N₀ log(1 - θ exp(-θ q D)) + 2 N₁ log θ - θ q Σ T. This is exdex's `dgaps`.

    Parameters
    ----------
    d : float
        The censoring parameter D. See `information_matrix_test` for how to choose it.
    x, threshold, quantile, censored, information, longest_gap, clip, tail, groups, missing
        As for `kgaps`.

    Returns
    -------
    GapsEstimate
        As for `kgaps`.

    References
    ----------
    .. [1] Holešovský and Fusek (2020), Extremes 23, 197-213.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(100_000, rng=1)
    >>> round(pmlei.dgaps(x, quantile=0.98, d=2).theta, 1)
    0.5
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    exceedances = Exceedances.of(series, threshold, quantile)
    return GapsSample(series, exceedances, "dgaps", d, censored, longest_gap).fit(information, clip)


@declare(BY_THRESHOLD, _INFORMATION, options.LONGEST_GAP, options.CLIP, intervals=_INTERVALS)
def suveges(
    x: ArrayLike | Sample,
    *,
    threshold: ArrayLike | None = None,
    quantile: float | None = None,
    information: Information = "observed",
    longest_gap: Length | None = None,
    clip: bool = True,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> GapsEstimate:
    """Estimate the extremal index by the maximum likelihood method of Süveges.

    The estimator of [1]_ is `kgaps` with `k=1` and `censored=False`. With Q = q Σ (T - 1) and
    A = Q + N₀ + 2 N₁, it equals (A - √(A² - 8 N₁ Q)) / (2Q), and 0 where Q = 0. It assumes that
    the exceedances of a cluster are consecutive.

    Parameters
    ----------
    x, threshold, quantile, information, longest_gap, clip, tail, groups, missing
        As for `kgaps`.

    Returns
    -------
    GapsEstimate
        As for `kgaps`.

    References
    ----------
    .. [1] Süveges (2007), Extremes 10, 41-55.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(100_000, rng=1)
    >>> round(pmlei.suveges(x, quantile=0.98).theta, 1)
    0.5
    """
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    exceedances = Exceedances.of(series, threshold, quantile)
    return GapsSample(series, exceedances, "suveges", 1, False, longest_gap).fit(information, clip)
