"""`return_levels`: check the options, fit one series and give the warnings."""

from collections.abc import Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike

from pmlei._levels.fit import fit_levels
from pmlei._levels.settings import PERIODS, Settings
from pmlei.base import Missing, Sample, Tail, as_sample, warn_of
from pmlei.base._durations import Length
from pmlei.results import Estimate, ReturnLevels


def return_levels(
    x: ArrayLike | Sample,
    periods: float | Sequence[float] | ArrayLike = PERIODS,
    *,
    per_year: float | None = None,
    threshold: float | None = None,
    quantile: float | None = None,
    run_length: Length | None = None,
    method: Literal["peaks", "exceedances"] = "peaks",
    theta: float | Estimate | None = None,
    level: float = 0.95,
    interval: Literal["integrated", "profile", "normal"] | None = None,
    sandwich: Length | None = None,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> ReturnLevels:
    """Estimate return levels from the excesses over a threshold, allowing for clustering.

    The level for m years is the one that a year's maximum exceeds with probability 1/m. evd and
    extRemes take m for the mean time between the clusters that exceed it, which is about half a
    year less: their level for M years is ours for 1/(1 - exp(-1/M)).

    Parameters
    ----------
    x : array_like or Sample
        The series. For one season of dated data, pass `Sample(x, months=...)`.
    periods : float or sequence of float
        The return periods, in years. Each is above 1.
    per_year : float, optional
        The number of values in a year with none missing, or in a season if the data are of one.
        Dated data give it themselves, with a note.
    threshold : float, optional
        On the scale of `x`.
    quantile : float, optional
        In place of `threshold`. By default it is 0.98, or else 0.95 or 0.9 if that is needed for
        100 exceedances in 30 clusters. A quantile that falls on tied values is moved halfway to
        the next value, since rounded values begin there.
    run_length : int or duration, optional
        As for `decluster`, and likewise from the data by default. For "exceedances" it is the K of
        `kgaps`. At 0, clustering is ignored.
    method : {"peaks", "exceedances"}
        Fit a generalised Pareto law to the peaks of the clusters [1]_, or fit it to all the
        exceedances and correct their rate by θ [2]_, as R's lite does.
    theta : Estimate or float, optional
        In place of `run_length`. "exceedances" uses it, and a fit's standard error too. "peaks"
        derives the run length from it.
    level : float
        The confidence level.
    interval : {"integrated", "profile", "normal"}, optional
        The default integrates the likelihood over the other parameters, and is widened for any
        dependence that the fitted excesses show. It covers best.
    sandwich : int, duration, "groups" or "none", optional
        Allow for dependence as lite does instead, by a sandwich over blocks of this length or over
        the groups. lite's default is 1 for a vector and "groups" for a matrix. The default
        interval is then "profile". It covers poorly, and serves to reproduce lite.
    tail, groups, missing
        As for `pml`. Levels of the lower tail are in the data's own sign.

    Returns
    -------
    ReturnLevels

    Raises
    ------
    InputError
        For undated data without `per_year`, infinite or true/false values, fewer than 5 clusters,
        or if the threshold itself is rarer than every period.

    Warns
    -----
    FewExceedancesWarning
        With fewer than 30 clusters.
    ExtrapolationWarning
        For a period of over five times the record, or a level or limit short of the threshold.
    ShapeWarning
        If the shape is -1/2 or less.
    UnboundedIntervalWarning
        If a limit is infinite.
    TiesWarning
        If the values are coarsely rounded, or seem cut off at their largest.
    SuspectDataWarning
        If the dates leave `per_year` in doubt or contradict it, or no value is near the threshold.

    References
    ----------
    .. [1] Davison and Smith (1990), Journal of the Royal Statistical Society B 52, 393-442.
    .. [2] Fawcett and Walshaw (2012), Environmetrics 23, 272-283.

    Examples
    --------
    >>> import pmlei
    >>> losses = pmlei.Sample(pmlei.io.read_example(), transform="neg-log-returns")
    >>> fit = pmlei.return_levels(losses, [10, 100])
    >>> round(fit.per_year), fit.return_levels.round(2).tolist()
    (252, [0.17, 0.32])
    >>> list(fit.to_frame())
    ['period', 'return_level', 'se', 'low', 'high']
    >>> round(fit.period_of(fit.return_levels[1]))
    100
    """
    settings = Settings.checked(
        periods,
        method=method,
        threshold=threshold,
        quantile=quantile,
        run_length=run_length,
        theta=theta,
        per_year=per_year,
        level=level,
        interval=interval,
        sandwich=sandwich,
    )
    # The result keeps the series, for its plots against the threshold, so it needs its own copy.
    make: Any = as_sample if isinstance(x, Sample) else Sample
    fit = fit_levels(make(x, tail=tail, groups=groups, missing=missing), settings)
    warn_of(fit.notes)
    return fit
