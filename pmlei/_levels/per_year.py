"""The number of values that a year would hold if none were missing, from the dates.

The yearly rate of extremes is their share of the observed values, times this number. So missing
values do not lower it, and a record of one season gives the rate for that season.
"""

import math
from typing import NamedTuple

import numpy as np

from pmlei._levels.season import season_of
from pmlei.base import ArgumentError, Floats, InputError, Ints, Note, Sample, spell
from pmlei.base import SuspectDataWarning as Suspect
from pmlei.base._time.spacing import find_spacing
from pmlei.base._time.stamps import Stamps

# An interval this many times the mean, and longer than a year, is no chance lull.
_OUTAGE = 20
# Blank rows are closed times, such as weekends, if they come in runs and take this share.
_CLOSED_RUN, _CLOSED_SHARE = 2.5, 0.15
_MOSTLY_MISSING = 0.5
# A given number may differ by this much from the dates', in logarithms, as 252 does from 261.
_TOLERATED = 0.1


class _Pace(NamedTuple):
    """The time between neighbouring rows with none absent between them, in years."""

    step: float
    mean: float
    """Longer than the step where nights, weekends or holidays are closed."""
    longest: float


def per_year_for(series: Sample, given: float | None) -> tuple[float, list[Note]]:
    """The given number, queried if the dates contradict it, or else that of the dates."""
    if given is None:
        return _values_per_year(series)
    if series._layout.clock is not None:
        dated, notes = _values_per_year(series)
        if abs(math.log(given / dated)) > _TOLERATED:
            text = (
                f"{spell('per_year')} is {given:,g} as given, but the dates suggest {dated:,.5g}. "
                f"The record is taken for {series.n / given:,.4g} years."
            )
            # Where the dates are in doubt, the user was asked for the number.
            return given, [Note(text, None if any(note.warning for note in notes) else Suspect)]
    return given, []


def _values_per_year(series: Sample) -> tuple[float, list[Note]]:
    """The number, and notes that say what was assumed."""
    stamps, layout = series._layout.stamps, series._layout
    if stamps is None:
        raise ArgumentError.of(
            "per_year",
            "is needed, since the data have no dates: give the number of values in a year, such "
            "as 365.25 for days or 252 for trading days, or in one season if there is only that",
        )
    rows = np.arange(stamps.wall.size) if layout.rows is None else layout.rows[layout.rows >= 0]
    observed = series._caller_rows()[~np.isnan(series.values)]
    is_sparse = series._preparation.missing == "below"
    pace = None if is_sparse else _pace_of(series, stamps, rows, observed)
    if layout.days is not None:
        # Whole seasons, of which the first and the last may have no row at all.
        times = layout.days / stamps.days_per_year
        steps = np.delete(np.diff(times), series.bounds[1:-1] - 1)
        step = steps.mean() if steps.size else 1 / 12
        per_year, notes = _from_the_pace(series, times, _Pace(step, step, step))
    elif pace is None:
        per_year, notes = _from_the_span(series, stamps, rows, is_sparse)
    else:
        per_year, notes = _from_the_pace(series, stamps.wall[observed] / stamps.year, pace)
    if _overlap(stamps.instants[rows]).any():
        notes.append(Note("The groups overlap in time. They are pooled, and a level is for one."))
    return per_year, notes


def _from_the_pace(series: Sample, times: Floats, pace: _Pace) -> tuple[float, list[Note]]:
    season, notes = season_of(times, pace.mean, bool(series._preparation.season))
    per_year = season / pace.mean
    if 0.9 < per_year < 13 and pace.step > 0.07:
        # Months differ in length, but a year or a season holds a whole number of them.
        per_year = float(round(per_year))
    text = f"A year holds {per_year:,.5g} values, going by the dates"
    if season < 1:
        days = season * series._layout.stamps.days_per_year  # type: ignore[union-attr]
        text += f", which keep to {days:.0f} days of it: the levels are for that season"
    elif pace.mean > 1.1 * pace.step:
        text += ", since closed days or hours do not count"
    notes = [Note(f"{text}. {spell('per_year')} overrides this."), *notes]
    elapsed = np.diff(times)[~_overlap(times)].sum()
    if (share := series.n / per_year / elapsed) < _MOSTLY_MISSING:
        text = (
            f"Only {share:.0%} of the time is observed, and extremes were taken to be as frequent "
            f"in the rest. If only large values were recorded, give {spell('missing', 'below')}."
        )
        notes.append(Note(text, Suspect))
    return per_year, notes


def _pace_of(series: Sample, stamps: Stamps, rows: Ints, observed: Ints) -> _Pace | None:
    """That of all the rows, unless the blank ones are closed times rather than missing values."""
    pace = _pace(stamps.take(rows))
    if pace is None or observed.size == rows.size or not (own := _pace(stamps.take(observed))):
        return pace
    # Blank rows that left no gap in a series of business days were taken for holidays.
    holidays = series._layout.business_days and series._preparation.missing == "gap"
    closed = (
        own.step < 1.5 * pace.step
        and own.longest > _CLOSED_RUN * own.step
        and pace.mean < (1 - _CLOSED_SHARE) * own.mean
    )
    return own if closed or (holidays and series.complete) else pace


def _pace(stamps: Stamps) -> _Pace | None:
    """None for irregular dates. Groups that follow each other are joined, to see their nights."""
    joined = ~_overlap(stamps.instants)
    if not joined.any():
        raise InputError.of("per_year", "is needed, since the dates show no time step")
    spacing = find_spacing(stamps, joined, False)
    if spacing.clock is None:
        return None
    steps = spacing.steps[joined].min()
    elapsed = np.diff(stamps.instants)[joined & (spacing.steps == steps)] / stamps.year / steps
    return _Pace(spacing.clock.step / spacing.clock.year, elapsed.mean(), elapsed.max())


def _from_the_span(
    series: Sample, stamps: Stamps, rows: Ints, is_sparse: bool
) -> tuple[float, list[Note]]:
    """Where no interval can be told for a gap: the values over the years that they span."""
    times = stamps.wall[rows] / stamps.year
    joined = ~_overlap(stamps.instants[rows])
    intervals = np.diff(times)[joined]
    is_outage = intervals > max(1, _OUTAGE * intervals.mean())
    if is_sparse:
        # Within a group, the user has said that nothing went unobserved.
        layout = series._layout
        groups = np.zeros(rows.size) if layout.groups is None else layout.groups
        groups = groups if groups.size == rows.size else groups[series._caller_rows() >= 0]
        is_outage &= (np.diff(groups) != 0)[joined]
    lost = np.floor(intervals[is_outage]).sum()
    # Ten summers span little more than nine years. The part of the year without rows is the rest.
    phases = np.sort(times % 1)
    idle = np.diff(phases, append=phases[0] + 1).max() if np.ptp(times) > 1 else 0.0
    years = intervals.sum() - lost + (1 + np.count_nonzero(~joined)) * max(idle, intervals.min())
    per_year = float((series.n if is_sparse else rows.size) / years)
    but = f", but for {lost:,.0f} whole years without any" if lost else ""
    text = (
        f"A year holds {per_year:,.5g} values, if all of the {years:,.4g} years that the dates "
        f"span were observed{but}. {spell('per_year')} overrides this."
    )
    return per_year, [Note(text, None if is_sparse else Suspect)]


def _overlap(times: Floats | Ints) -> np.ndarray:
    """Where time starts again, because the next group runs beside the last."""
    return np.diff(times) <= 0
