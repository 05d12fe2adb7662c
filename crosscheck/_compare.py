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
from crosscheck._sample import Sample, closed_up, first, threshold_at
from pmlei.base import (
    InputError,
    Missing,
    Note,
    PmleiWarning,
    Tail,
    as_sample,
    check_number,
    check_probability,
    notes_only,
    warn_of,
)
from pmlei.base import Sample as Series

Family = Callable[[Sample], list[Case]]

TIME_LIMIT = 60.0
_LONG_WAIT = 60.0
_DEFAULT_QUANTILE = 0.95


class SlowReferenceWarning(PmleiWarning):
    """exdex would be busy for minutes on the whole series."""


def compare(
    x: ArrayLike | Series,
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

    Both sides always get the same values. Where an R function takes no missing values or no
    groups, both get the series without them, and the report says so.

    Parameters
    ----------
    x : array_like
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
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    cases, notes = plan(series, block_size, threshold, quantile, time_limit)
    warn_of(notes)
    return run_cases(cases, notes=(*series.notes, *notes))


def plan(
    series: Series,
    block_size: int | None,
    threshold: float | None,
    quantile: float | None,
    time_limit: float | None,
) -> tuple[list[Case], list[Note]]:
    """The calls to make, and what the user should know before they are made."""
    if time_limit is not None and check_number("time_limit", time_limit) <= 0:
        raise InputError(f"time_limit must be a positive number of seconds, got {time_limit}")
    lengths = np.diff(series.bounds)
    whole = Sample(
        name=series.name or "x",
        values=series.values,
        groups=np.repeat(np.arange(lengths.size), lengths) if lengths.size > 1 else None,
        block_size=0,
        threshold=_threshold(series, threshold, quantile),
    )
    with notes_only():
        # Tuning that cannot be used is the caller's error, and no disagreement with R.
        tried = pmlei.pml(closed_up(whole).values, 2 if block_size is None else block_size)
    fixed = None if block_size is None else tried.block_size
    cases: list[Case] = []
    notes = [Note("Both sides were given the series negated.")] if series.sign < 0 else []
    for family in FAMILIES:
        sample, adapting = _adapted(family, whole)
        found, timing = _in_time(family, sample, fixed, time_limit)
        cases += found
        notes += adapting + timing
    return cases, notes


def _threshold(series: Series, threshold: float | None, quantile: float | None) -> float:
    if threshold is None:
        level = _DEFAULT_QUANTILE if quantile is None else check_probability("quantile", quantile)
        return threshold_at(series.values, level)
    if quantile is not None:
        raise InputError("give threshold or quantile, not both")
    level = series.sign * check_number("threshold", threshold)
    if level >= np.nanmax(series.values):
        raise InputError(f"no value lies beyond the threshold {threshold:g}")
    return level


def _adapted(family: Family, sample: Sample) -> tuple[Sample, list[Note]]:
    """The series in a form that the family's R functions take."""
    cases = family(sample)
    reference = cases[0].reference
    if reference.takes(sample):
        return sample, []
    if reference.takes_gaps:
        what, plainer = "groups", replace(sample, groups=None)
    else:
        what, plainer = "missing values or groups", closed_up(sample)
    text = (
        f"R has no way to give {what} to {_names(cases)}. For these, both sides were given the "
        "series as one stretch without them, so the numbers are not the estimates to report."
    )
    return replace(plainer, name=f"{sample.name} as one stretch"), [Note(text)]


def _in_time(
    family: Family, sample: Sample, block_size: int | None, time_limit: float | None
) -> tuple[list[Case], list[Note]]:
    """The family's cases on as much of the series as exdex can manage."""

    def on(part: Sample) -> list[Case]:
        return family(replace(part, block_size=block_size or max(2, math.isqrt(part.values.size))))

    cases, size, shortest = on(sample), sample.values.size, 2 * (block_size or 2)
    needed = _seconds(cases)
    limit = math.inf if time_limit is None else time_limit
    if needed <= min(limit, _LONG_WAIT) or not bridge.is_available("exdex"):
        return cases, []
    while _seconds(cases) > limit and size > shortest:
        size = max(shortest, size * 9 // 10)
        cases = on(replace(first(sample, size), name=f"the start of {sample.name}"))
    text = f"exdex needs about {_duration(needed)} for {_names(cases)} on this series."
    if size < sample.values.size:
        text += (
            f" They are compared on the first {size:,} of {sample.values.size:,} values, which "
            f"takes about {_duration(_seconds(cases))}. Raise time_limit (--time-limit) for more."
        )
    return cases, [Note(text, SlowReferenceWarning)]


def _seconds(cases: list[Case]) -> float:
    return sum(case.reference.seconds(case.sample, case.arguments) for case in cases)


def _names(cases: list[Case]) -> str:
    return ", ".join(dict.fromkeys(case.reference.name.partition("::")[2] for case in cases))


def _duration(seconds: float) -> str:
    for unit, length in (("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{math.ceil(seconds)} s"
