"""How many time steps lie between one row and the next."""

from typing import NamedTuple

import numpy as np

from pmlei._kernels.arrays import Bools, Ints
from pmlei.base._errors import SuspectDataWarning
from pmlei.base._notes import Note
from pmlei.base._time.closures import skip_closures
from pmlei.base._time.stamps import Stamps

# As a share of the step. It also admits thirds and halves of calendar months.
_JITTER = 0.25
# Past this many steps, a small error in the step would pass for jitter.
_LONGEST_JUDGED = 20
_MOST_OFF_GRID = 0.05
_UNITS = {"week": 604_800, "day": 86_400, "hour": 3_600, "minute": 60}


class Spacing(NamedTuple):
    steps: Ints
    """From each row to the next: 1 unless rows are absent between them."""
    notes: tuple[Note, ...] = ()
    business_days: bool = False


class _Grid(NamedTuple):
    step: float
    steps: Ints
    off: Bools


def find_spacing(stamps: Stamps, joined: Bools) -> Spacing:
    """The spacing of sorted, distinct stamps. `joined` says which neighbours share a group."""
    steps = np.ones(joined.size, np.int64)
    if not joined.any():
        return Spacing(steps)
    first, last = int(stamps.wall.argmin()), int(stamps.wall.argmax())
    span = f"from {stamps.text(first)} to {stamps.text(last)}"
    if months := _monthly_grid(stamps, joined):
        steps[joined] = months.steps
        years, rest = divmod(months.step, 12)
        length = _count(months.step, "month") if rest else _count(years, "year")
        return Spacing(steps, (Note(f"The time step is {length}, {span}."),))
    grid = _even_grid(stamps, joined)
    if grid is None:
        text = (
            f"The dates, {span}, are not evenly spaced, so the rows were taken as consecutive and "
            "no gap was assumed. θ then counts rows and not time."
        )
        return Spacing(steps, (Note(text, SuspectDataWarning),))
    steps[joined] = grid.steps
    length = _duration(grid.step * 86_400 / stamps.day)
    steps, closures, business_days = skip_closures(stamps, steps, grid.step)
    notes = [Note(f"The time step is {length}, {span}."), *closures]
    if grid.off.any():
        stray = stamps.text(int(np.flatnonzero(joined)[grid.off.argmax()]) + 1)
        text = (
            f"Dates that do not fit the step of {length} took the nearest free place: "
            f"{grid.off.sum():,}, the first at {stray}."
        )
        notes.append(Note(text, SuspectDataWarning))
    return Spacing(steps, tuple(notes), business_days)


def _monthly_grid(stamps: Stamps, joined: Bools) -> _Grid | None:
    """Months, quarters and years, whose lengths vary."""
    days = np.diff(stamps.wall)[joined] / stamps.day
    if np.median(days) < 28:
        return None
    months = np.diff(stamps.months())[joined]
    if months.min() < 1 or np.abs(days - 30.436875 * months).max() > 30 * _JITTER:
        return None
    step = int(np.gcd.reduce(months))
    return _Grid(step, months // step, np.zeros(months.size, bool))


def _even_grid(stamps: Stamps, joined: Bools) -> _Grid | None:
    """A logger keeps either true time or the local clock across daylight saving."""
    clocks = [stamps.instants]
    if not np.array_equal(stamps.wall, stamps.instants):
        clocks.append(stamps.wall)
    grids = [grid for clock in clocks if (grid := _fit_grid(np.diff(clock)[joined]))]
    return min(grids, key=lambda grid: grid.off.sum(), default=None)


def _fit_grid(intervals: Ints) -> _Grid | None:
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


def _duration(seconds: float) -> str:
    for unit, length in _UNITS.items():
        count = round(seconds / length)
        if count and abs(seconds / length - count) < 0.01:
            return _count(count, unit)
    return _count(float(f"{seconds:.3g}"), "second")


def _count(number: float, unit: str) -> str:
    return f"{number:g} {unit}{'' if number == 1 else 's'}"
