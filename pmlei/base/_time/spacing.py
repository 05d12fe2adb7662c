"""How many time steps lie between one row and the next."""

from typing import NamedTuple

import numpy as np

from pmlei._kernels.arrays import Bools, Ints
from pmlei.base._durations import DAY, YEAR, describe
from pmlei.base._errors import SuspectDataWarning
from pmlei.base._notes import Note
from pmlei.base._spelling import spell
from pmlei.base._time.clock import Clock
from pmlei.base._time.closures import skip_closures
from pmlei.base._time.stamps import Stamps

# As a share of the step. It also admits thirds and halves of calendar months.
_JITTER = 0.25
# Past this many steps, a small error in the step would pass for jitter.
_LONGEST_JUDGED = 20
_MOST_OFF_GRID = 0.05
# Irregular events are placed to within this share of the mean time between them.
_FINEST_STEP = 1e-3
_MOST_PLACES = 20_000_000


class Spacing(NamedTuple):
    steps: Ints
    """From each row to the next: 1 unless rows are absent between them."""
    notes: tuple[Note, ...] = ()
    business_days: bool = False
    clock: Clock | None = None
    """None if the dates follow no grid."""
    exact: bool = True
    """Whether steps tell the time between rows, and are not rounded or only counted."""


class _Grid(NamedTuple):
    step: float
    steps: Ints
    off: Bools


def find_spacing(stamps: Stamps, joined: Bools, sparse: bool) -> Spacing:
    """The spacing of sorted, distinct stamps. `joined` says which neighbours share a group.

    `sparse` says that the rows are only the events, or the large values, of a longer series.
    """
    steps = np.ones(joined.size, np.int64)
    if not joined.any():
        return Spacing(steps)
    first, last = int(stamps.wall.argmin()), int(stamps.wall.argmax())
    span = f"from {stamps.text(first)} to {stamps.text(last)}"
    year = stamps.days_per_year * DAY
    if months := _monthly_grid(stamps, joined):
        steps[joined] = months.steps
        note = Note(f"The time step is {describe(months.step * YEAR / 12)}, {span}.")
        return Spacing(steps, (note,), clock=Clock(months.step * year / 12, year))
    grid = _sparse_grid(stamps, joined) if sparse else _even_grid(stamps, joined)
    if grid is None:
        text = (
            f"The dates, {span}, are not evenly spaced, so the rows were taken as consecutive and "
            "no gap was assumed. θ then counts rows and not time. If only the large values were "
            f"recorded, give {spell('missing', 'below')}."
        )
        return Spacing(steps, (Note(text, SuspectDataWarning),), exact=False)
    steps[joined] = grid.steps
    clock = Clock(float(stamps.seconds(grid.step)), year)
    length, closures = describe(clock.step), skip_closures(stamps, steps, grid.step, sparse)
    if closures.per_day is not None:
        weeks = stamps.seconds(np.diff(stamps.wall)[joined].sum(dtype=float)) / (7 * DAY)
        clock = clock._replace(
            per_day=closures.per_day, per_week=closures.steps[joined].sum() / weeks
        )
    notes = [Note(f"The time step is {length}, {span}."), *closures.notes]
    if sparse and (grid.off.any() or (grid.steps.min() > 1 and grid.steps.mean() > 200)):
        text = (
            f"The times follow no coarse grid, so were counted in steps of {length}. Give run "
            'lengths, K and D as durations, such as "48h".'
        )
        notes.append(Note(text, SuspectDataWarning))
    elif grid.off.any():
        stray = stamps.text(int(np.flatnonzero(joined)[grid.off.argmax()]) + 1)
        text = (
            f"Dates that do not fit the step of {length} took the nearest free place: "
            f"{grid.off.sum():,}, the first at {stray}."
        )
        notes.append(Note(text, SuspectDataWarning))
    return Spacing(closures.steps, tuple(notes), closures.business_days, clock, not grid.off.any())


def _monthly_grid(stamps: Stamps, joined: Bools) -> _Grid | None:
    """Months, quarters and years, whose lengths vary."""
    days = np.diff(stamps.wall)[joined] / stamps.day
    if np.median(days) < 28:
        return None
    months = np.diff(stamps.months())[joined]
    if months.min() < 1 or np.abs(days - stamps.days_per_year / 12 * months).max() > 30 * _JITTER:
        return None
    step = int(np.gcd.reduce(months))
    return _Grid(step, months // step, np.zeros(months.size, bool))


def _even_grid(stamps: Stamps, joined: Bools) -> _Grid | None:
    """A logger keeps either true time or the local clock across daylight saving."""
    clocks = [stamps.instants]
    if not np.array_equal(stamps.wall, stamps.instants):
        clocks.append(stamps.wall)
    grids = [grid for clock in clocks if (grid := fit_grid(np.diff(clock)[joined]))]
    return min(grids, key=lambda grid: grid.off.sum(), default=None)


def _sparse_grid(stamps: Stamps, joined: Bools) -> _Grid:
    """The coarsest grid that holds every time, or else one so fine that rounding does no harm."""
    clocks = [np.diff(clock)[joined] for clock in (stamps.instants, stamps.wall)]
    intervals = max((each for each in clocks if each.min() > 0), key=np.gcd.reduce)
    step, mean = int(np.gcd.reduce(intervals)), intervals.mean()
    finest = mean * max(_FINEST_STEP, intervals.size / _MOST_PLACES)
    if step >= finest or (step == intervals.min() and intervals.sum() <= 5 * _MOST_PLACES * step):
        return _Grid(step, intervals // step, np.zeros(intervals.size, bool))
    jittered = fit_grid(intervals)
    if jittered and np.mean(jittered.steps <= _LONGEST_JUDGED) > 0.5 and intervals.size >= 30:
        return jittered._replace(off=np.zeros(intervals.size, bool))
    step = max(float(f"{stamps.seconds(finest):.1g}") * stamps.day // DAY, 1)  # type: ignore[assignment]
    steps = np.maximum(np.rint(intervals / step), 1).astype(np.int64)
    return _Grid(step, steps, np.ones(intervals.size, bool))


def fit_grid(intervals: Ints) -> _Grid | None:
    # Where most rows are absent, the step is shorter than the median interval.
    for guess in np.quantile(intervals, [0.5, 0.1, 0.01], method="lower"):
        if guess <= 0:
            continue
        step = float(np.median(intervals[np.abs(intervals / guess - 1) < 0.5]))
        ratios = intervals / step
        steps = np.maximum(np.rint(ratios), 1)
        judged = steps <= _LONGEST_JUDGED
        off = judged & (np.abs(ratios - steps) > _JITTER)
        if off.sum() <= _MOST_OFF_GRID * judged.sum():
            return _Grid(step, steps.astype(np.int64), off)
    return None
