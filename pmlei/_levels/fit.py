"""From a series to its return levels."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pmlei._levels.cautions import cautions
from pmlei._levels.clusters import decluster_for
from pmlei._levels.dependence import Blocks, design_effect, sandwich_covariance
from pmlei._levels.pareto import Pareto
from pmlei._levels.per_year import per_year_for
from pmlei._levels.rates import Rate
from pmlei._levels.settings import Settings
from pmlei._levels.tail import FittedTail
from pmlei._levels.theta import theta_for
from pmlei.base import Floats, InputError, Ints, Note, Sample, notes_only
from pmlei.results import ReturnLevels


def fit_levels(series: Sample, settings: Settings) -> ReturnLevels:
    """`return_levels` for checked options, without giving the warnings."""
    _refuse_unmeasured(series)
    per_year, on_the_year = per_year_for(series, settings.per_year)
    found = decluster_for(series, settings)
    with notes_only():
        theta = theta_for(series, settings, found.tuning, found.run_length)
    exceedances, excesses, sizes, peaks = (
        found.exceedances,
        found.excesses,
        found.sizes,
        found.peaks,
    )
    positions = exceedances.positions
    unclustered = Rate(count=positions.size, n=series.n, per_year=per_year, theta=1.0)
    # The mean size of the cluster that an exceedance finds itself in.
    cluster_effect = float(sizes @ sizes) / positions.size
    if settings.method == "peaks":
        rate = Rate(count=sizes.size, n=series.n, per_year=per_year)
        tail = _fit_tail(series, peaks, positions[found.first], rate, settings.sandwich, 1.0)
        share_se = replace(unclustered, inflation=cluster_effect).share_se
    else:
        rate = replace(unclustered, theta=theta.value, theta_likelihood=theta.likelihood)
        tail = _fit_tail(series, excesses, positions, rate, settings.sandwich, cluster_effect)
        share_se = tail.rate.share_se
    naive, on_ignoring = _ignoring_clusters(excesses, tail, unclustered, settings.periods)
    notes = (
        *exceedances.notes,
        *cautions(series, found, tail, settings.periods),
        *on_the_year,
        *found.notes,
        *theta.notes,
        *on_ignoring,
    )
    return ReturnLevels(
        method=settings.method,
        periods=np.array(settings.periods),
        level=settings.level,
        threshold=found.threshold,
        quantile=exceedances.quantile,
        run_length=found.run_length,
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
