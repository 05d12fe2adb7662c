"""From a series to its return levels."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pmlei._estimators.thresholds.decluster import run_length_for
from pmlei._estimators.thresholds.exceedances import Exceedances
from pmlei._estimators.thresholds.gaps import kgaps
from pmlei._estimators.thresholds.gaps_likelihood import GapsLikelihood
from pmlei._estimators.thresholds.runs import cluster_sizes, runs
from pmlei._levels.cautions import cautions
from pmlei._levels.dependence import Blocks, design_effect, sandwich_covariance
from pmlei._levels.pareto import Pareto
from pmlei._levels.per_year import values_per_year
from pmlei._levels.rates import Rate, likelihood_like
from pmlei._levels.settings import PERIODS, Settings
from pmlei._levels.tail import FittedTail
from pmlei.base import (
    Floats,
    InputError,
    Ints,
    Missing,
    Note,
    Sample,
    Tail,
    as_sample,
    notes_only,
    spell,
    warn_of,
)
from pmlei.base._durations import Length
from pmlei.results import Estimate, ReturnLevels

_QUANTILES, _WANTED_EXCEEDANCES = (0.98, 0.95, 0.9), 100
_FEWEST_CLUSTERS = 5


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
        100 exceedances.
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


class _Theta(NamedTuple):
    value: float
    se: float = 0.0
    likelihood: GapsLikelihood | None = None
    notes: tuple[Note, ...] = ()


def fit_levels(series: Sample, settings: Settings) -> ReturnLevels:
    """`return_levels` for checked options, without giving the warnings."""
    _refuse_unmeasured(series)
    per_year, on_the_year = _per_year(series, settings.per_year)
    tuning, default = (settings.tuning, []) if settings.tuning else _default_threshold(series)
    exceedances = Exceedances.of(series, tuning.get("threshold"), tuning.get("quantile"))
    given = (
        min(settings.theta.theta, 1.0) if isinstance(settings.theta, Estimate) else settings.theta
    )
    run_length, derived = run_length_for(series, exceedances, settings.run_length, given)
    sizes = cluster_sizes(series, exceedances, run_length, None, 1)
    if sizes.size < _FEWEST_CLUSTERS:
        raise InputError(
            f"there are too few clusters ({sizes.size}) to fit a tail: give a less extreme "
            f"{spell('threshold')} or a shorter {spell('run_length')}"
        )
    with notes_only():
        theta = _theta(series, settings, tuning, run_length)
    positions, first = exceedances.positions, np.cumsum(sizes) - sizes
    excesses = series.values[positions] - exceedances.cutoff
    peaks = np.maximum.reduceat(excesses, first)
    unclustered = Rate(count=positions.size, n=series.n, per_year=per_year, theta=1.0)
    # The mean size of the cluster that an exceedance finds itself in.
    cluster_effect = float(sizes @ sizes) / positions.size
    if settings.method == "peaks":
        rate = Rate(count=sizes.size, n=series.n, per_year=per_year)
        tail = _fit_tail(series, peaks, positions[first], rate, settings.sandwich, 1.0)
        share_se = replace(unclustered, inflation=cluster_effect).share_se
    else:
        rate = replace(unclustered, theta=theta.value, theta_likelihood=theta.likelihood)
        tail = _fit_tail(series, excesses, positions, rate, settings.sandwich, cluster_effect)
        share_se = tail.rate.share_se
    naive, on_ignoring = _ignoring_clusters(excesses, tail, unclustered, settings.periods)
    notes = (
        *exceedances.notes,
        *cautions(tail, sizes.size, settings.periods),
        *on_the_year,
        *default,
        *derived,
        *theta.notes,
        *on_ignoring,
    )
    return ReturnLevels(
        method=settings.method,
        periods=np.array(settings.periods),
        level=settings.level,
        threshold=exceedances.threshold or 0.0,
        quantile=exceedances.quantile,
        run_length=run_length,
        n=series.n,
        per_year=per_year,
        n_exceedances=positions.size,
        n_clusters=sizes.size,
        rate_se=share_se,
        theta=theta.value,
        theta_se=theta.se,
        name=series.name,
        tail=series.tail,
        _intervals=settings.intervals,
        _model=tail,
        _naive_excesses=naive,
        _peaks=peaks,
        _notes=tuple(dict.fromkeys(notes)),
        _refit=partial(_refit, series, replace(settings, per_year=per_year)),
    )


def _refit(series: Sample, settings: Settings, quantile: float, period: float) -> ReturnLevels:
    return fit_levels(series, replace(settings, tuning={"quantile": quantile}, periods=(period,)))


def _refuse_unmeasured(series: Sample) -> None:
    if series._events:
        raise InputError(
            "events and true/false values have no return levels, since they have no sizes: give "
            "the measured values"
        )
    # There, the values that stand for missing ones are infinitely far below any threshold.
    is_filled = series._preparation.missing == "below"
    if (infinite := series.values == np.inf if is_filled else np.isinf(series.values)).any():
        place = series._preparation.place(series._caller_rows()[infinite.argmax()])
        raise InputError(
            f"infinite values have no return levels, and there is one at {place}: give its true "
            "size, or mark it as missing"
        )


def _per_year(series: Sample, given: float | None) -> tuple[float, list[Note]]:
    if given is None:
        return values_per_year(series)
    if series._layout.clock is not None:
        dated = values_per_year(series)[0]
        if abs(math.log(given / dated)) > 0.1:
            text = f"{spell('per_year')} is {given:,g} as given; the dates suggest {dated:,.5g}."
            return given, [Note(text)]
    return given, []


def _default_threshold(series: Sample) -> tuple[dict[str, Any], list[Note]]:
    enough = (q for q in _QUANTILES if round(series.n * (1 - q)) >= _WANTED_EXCEEDANCES)
    quantile = next(enough, _QUANTILES[-1])
    text = f"The threshold is the {quantile} quantile by default; see {spell('quantile')}."
    return {"quantile": quantile}, [Note(text)]


def _theta(series: Sample, settings: Settings, tuning: dict[str, Any], run_length: Any) -> _Theta:
    if settings.method == "exceedances" and settings.theta is not None:
        return _given_theta(settings.theta)
    if run_length == 0:
        return _Theta(1.0)
    if settings.method == "peaks":
        counted = runs(series, run_length=run_length, **tuning)
        return _Theta(counted.theta, counted.se)
    fit: Any = kgaps(series, k=run_length, **tuning)
    if not (fit.theta > 0 and fit.se > 0):
        raise InputError(
            f"the times between exceedances say nothing of θ at K = {run_length}: give "
            f"{spell('theta')}, or {spell('method', 'peaks')}"
        )
    return _Theta(fit.theta, fit.se, fit._uncertainty.likelihood, fit.notes)


def _given_theta(theta: float | Estimate) -> _Theta:
    value, se = (min(theta.theta, 1.0), theta.se) if isinstance(theta, Estimate) else (theta, 0.0)
    warnings = tuple(note for note in getattr(theta, "notes", ()) if note.warning)
    if not 0 < se < math.inf:
        note = Note("The θ that was given has no standard error, so was taken as known.")
        return _Theta(value, notes=(*warnings, note))
    return _Theta(value, se, likelihood_like(value, se), warnings)


def _fit_tail(
    series: Sample,
    excesses: Floats,
    positions: Ints,
    rate: Rate,
    sandwich: Any,
    cluster_effect: float,
) -> FittedTail:
    fit = Pareto(excesses)
    covariance: Any = np.linalg.inv(fit.information)
    effect = inflation = 1.0
    if sandwich is None:
        blocks = Blocks.of_years(series, positions, rate.per_year)
        effect = design_effect(fit, blocks, cluster_effect)
        # Peaks keep the standard errors of independent values, as in every other package.
        inflation = 1.0 if rate.theta is None else effect
        covariance *= inflation
    elif sandwich != "none":
        blocks = Blocks.for_sandwich(series, positions, sandwich)
        covariance, inflation = sandwich_covariance(fit, blocks), blocks.count_inflation()
    return FittedTail(fit, replace(rate, inflation=inflation), covariance, effect)


def _ignoring_clusters(
    excesses: Floats, tail: FittedTail, rate: Rate, periods: tuple[float, ...]
) -> tuple[Floats, list[Note]]:
    """The levels' excesses if every exceedance is fitted, and θ is 1."""
    try:
        fit = tail.fit if tail.fit.count == excesses.size else Pareto(excesses)
    except InputError:
        text = "No generalised Pareto law fits all the exceedances, so no level ignores clustering."
        return np.full(len(periods), np.nan), [Note(text)]
    naive = replace(tail, fit=fit, rate=rate)
    return np.array([naive.excess(period) for period in periods]), []
