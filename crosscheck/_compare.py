"""The user's own data through pmlei and through R."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

import pmlei
from crosscheck._r import bridge
from crosscheck._references.base import Case
from crosscheck._references.standard import FAMILIES
from crosscheck._report.report import Report
from crosscheck._run import run_cases
from crosscheck._series import TunedSeries, closed_up, first, threshold_at
from pmlei.base import (
    ArgumentError,
    InputError,
    Missing,
    Note,
    PmleiWarning,
    Sample,
    Tail,
    as_sample,
    check_number,
    check_probability,
    notes_only,
    spell,
    warn_of,
)

Family = Callable[[TunedSeries], list[Case]]

TIME_LIMIT = 60.0
_LONG_WAIT = 60.0
_DEFAULT_QUANTILE = 0.95


class SlowReferenceWarning(PmleiWarning):
    """exdex would be busy for minutes on the whole series."""


def compare(
    x: ArrayLike | Sample,
    *,
    block_size: int | None = None,
    threshold: float | None = None,
    quantile: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
) -> Report:
    """Run pmlei, exdex and evd on the same series, and compare every number.

    Where an R function takes no missing values or no groups, both sides get the series without
    them, and the report says so. Where exdex fails or is known to differ, pmlei's number is held
    to its formula, evaluated in R.

    Parameters
    ----------
    x : array_like or Sample
        The series, in time order.
    block_size : int, optional
        For the blocks estimators. By default, the square root of the number of values.
    threshold, quantile : float, optional
        Give one, for the threshold estimators. By default, the 0.95 quantile.
    time_limit : float or None
        The seconds that exdex may be expected to need for its blocks estimators, and again for
        its gaps estimators. Beyond it they are compared on the start of the series, with a
        warning. None compares on the whole series, after a warning if that will take minutes.
    tail, groups, missing
        As for `pmlei.pml`.

    Returns
    -------
    Report
        Without R, or without either package, the rows concerned are "not available". A report
        in which nothing was compared has not passed.

    Warns
    -----
    SlowReferenceWarning

    Examples
    --------
    >>> import crosscheck, pmlei
    >>> x = pmlei.models.ARMAX(0.5).simulate(1000, rng=1)
    >>> report = crosscheck.compare(x, block_size=25)
    >>> report.counts["mismatch"]
    0
    """
    sample = as_sample(x, tail=tail, groups=groups, missing=missing)
    cases, notes = plan(sample, block_size, threshold, quantile, time_limit)
    warn_of(notes)
    return run_cases(cases, notes=(*sample.notes, *notes))


def plan(
    sample: Sample,
    block_size: int | None,
    threshold: float | None,
    quantile: float | None,
    time_limit: float | None,
) -> tuple[list[Case], list[Note]]:
    """The calls to make, and what the user should know before they are made."""
    if time_limit is not None and check_number("time_limit", time_limit) <= 0:
        raise ArgumentError.of(
            "time_limit", f"must be a positive number of seconds, got {time_limit}"
        )
    lengths = np.diff(sample.bounds)
    whole = TunedSeries(
        name=sample.name or "x",
        values=sample.values,
        groups=np.repeat(np.arange(lengths.size), lengths) if lengths.size > 1 else None,
        block_size=0,
        threshold=_threshold(sample, threshold, quantile),
    )
    with notes_only():
        # Tuning that cannot be used is the caller's error, and no disagreement with R.
        tried = pmlei.pml(closed_up(whole).values, 2 if block_size is None else block_size)
    fixed = None if block_size is None else tried.block_size
    cases: list[Case] = []
    notes = [Note("Both sides were given the series negated.")] if sample.sign < 0 else []
    if whole.has_infinities:
        text = (
            "spm refuses infinite values, so it was given the ranks, which are all that it uses. "
            "pmlei and the other R functions were given the values."
        )
        notes.append(Note(text))
    for family in FAMILIES:
        if whole.has_infinities and not family(whole)[0].reference.takes_infinities:
            text = f"Infinite values leave no tail to fit, so {_names(family(whole))} was left out."
            notes.append(Note(text))
            continue
        series, adapting = _adapted(family, whole)
        found, timing = _in_time(family, series, fixed, time_limit)
        cases += found
        notes += adapting + timing
    return cases, notes


def _threshold(sample: Sample, threshold: float | None, quantile: float | None) -> float:
    if threshold is None:
        asked = _DEFAULT_QUANTILE if quantile is None else check_probability("quantile", quantile)
        return threshold_at(sample.values, asked)
    if quantile is not None:
        raise ArgumentError(
            f"give {spell('threshold')} or {spell('quantile')}, not both", argument="quantile"
        )
    cutoff = sample.sign * check_number("threshold", threshold)
    if cutoff >= np.nanmax(sample.values):
        raise InputError(f"no value lies beyond the threshold {threshold:g}", argument="threshold")
    return cutoff


def _adapted(family: Family, series: TunedSeries) -> tuple[TunedSeries, list[Note]]:
    """The series in a form that the family's R functions take."""
    cases = family(series)
    reference = cases[0].reference
    if reference.takes(series):
        return series, []
    if reference.takes_gaps:
        what, plainer = "groups", replace(series, groups=None)
    else:
        what, plainer = "missing values or groups", closed_up(series)
    text = (
        f"R has no way to give {what} to {_names(cases)}. For these, both sides were given the "
        "series as one stretch without them, so the numbers are not the estimates to report."
    )
    return replace(plainer, name=f"{series.name} as one stretch"), [Note(text)]


def _in_time(
    family: Family, series: TunedSeries, block_size: int | None, time_limit: float | None
) -> tuple[list[Case], list[Note]]:
    """The family's cases on as much of the series as exdex can manage."""

    def on(part: TunedSeries) -> list[Case]:
        return family(replace(part, block_size=block_size or max(2, math.isqrt(part.values.size))))

    cases, size, shortest = on(series), series.values.size, 2 * (block_size or 2)
    needed = _seconds(cases)
    limit = math.inf if time_limit is None else time_limit
    if needed <= min(limit, _LONG_WAIT) or not bridge.is_available("exdex"):
        return cases, []
    while _seconds(cases) > limit and size > shortest:
        size = max(shortest, size * 9 // 10)
        cases = on(replace(first(series, size), name=f"the start of {series.name}"))
    text = f"exdex needs about {_duration(needed)} for {_names(cases)} on this series."
    if size < series.values.size:
        text += (
            f" They are compared on the first {size:,} of {series.values.size:,} values, which "
            f"takes about {_duration(_seconds(cases))}. Raise {spell('time_limit')} for more."
        )
    return cases, [Note(text, SlowReferenceWarning)]


def _seconds(cases: list[Case]) -> float:
    return sum(case.reference.seconds(case.series, case.arguments) for case in cases)


def _names(cases: list[Case]) -> str:
    return ", ".join(dict.fromkeys(case.reference.name.partition("::")[2] for case in cases))


def _duration(seconds: float) -> str:
    for unit, length in (("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{math.ceil(seconds)} s"
