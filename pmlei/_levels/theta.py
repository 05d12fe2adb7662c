"""The θ of a fit: by runs for peaks, and by K-gaps or as given for all exceedances."""

import math
from typing import Any, NamedTuple

from pmlei._estimators.thresholds.gaps import kgaps
from pmlei._estimators.thresholds.gaps_likelihood import GapsLikelihood
from pmlei._estimators.thresholds.runs import runs
from pmlei._levels.rates import likelihood_like
from pmlei._levels.settings import Settings
from pmlei.base import InputError, Note, Sample, spell
from pmlei.base._durations import Duration
from pmlei.results import Estimate


class Theta(NamedTuple):
    value: float
    se: float = 0.0
    likelihood: GapsLikelihood | None = None
    notes: tuple[Note, ...] = ()


def theta_for(series: Sample, settings: Settings, tuning: dict[str, Any], run_length: Any) -> Theta:
    if settings.method == "exceedances" and settings.theta is not None:
        return _given_theta(settings.theta)
    if run_length == 0:
        return Theta(1.0)
    if settings.method == "peaks":
        counted = runs(series, run_length=run_length, **tuning)
        return Theta(counted.theta, counted.se)
    if isinstance(run_length, Duration):
        raise InputError.of(
            "run_length",
            f"is the duration {run_length}, which the K-gaps model takes only on evenly spaced "
            f"dates: give {spell('theta')}, or {spell('method', 'peaks')}",
        )
    fit: Any = kgaps(series, k=run_length, **tuning)
    if not (fit.theta > 0 and fit.se > 0):
        raise InputError(
            f"the times between exceedances say nothing of θ at K = {run_length}: give "
            f"{spell('theta')}, or {spell('method', 'peaks')}"
        )
    return Theta(fit.theta, fit.se, fit._uncertainty.likelihood, fit.notes)


def _given_theta(theta: float | Estimate) -> Theta:
    value, se = (min(theta.theta, 1.0), theta.se) if isinstance(theta, Estimate) else (theta, 0.0)
    warnings = tuple(note for note in getattr(theta, "notes", ()) if note.warning)
    if not 0 < se < math.inf:
        note = Note("The θ that was given has no standard error, so was taken as known.")
        return Theta(value, notes=(*warnings, note))
    return Theta(value, se, likelihood_like(value, se), warnings)
