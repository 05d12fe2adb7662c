"""Weekends, holidays and nights in data that never has them: these are not gaps."""

from typing import NamedTuple

import numpy as np

from pmlei._kernels.arrays import Bools, Ints
from pmlei.base._notes import Note
from pmlei.base._time.stamps import Stamps

LONGEST_HOLIDAY = 7
"""In working days. Exchanges in China and Japan close for this long."""

# A weekday or time of day with at most this share of the busiest one's rows is closed.
_CLOSED = 0.1
# Together they may hold this share of the rows. More means that the step changes along the way.
_MOST_STRAYS = 0.05
# A weekday that has no row for this many weeks on end is closed in those weeks.
_WEEKS_TO_CLOSE = 8
_WEEKEND = np.arange(7) >= 5


def few_enough_for_holidays(absent: int, working_days: int) -> bool:
    return absent <= 0.1 * working_days + 5


def is_weekend(days: Ints) -> Bools:
    """For days counted from 1970, which began on a Thursday."""
    return _WEEKEND[(days + 3) % 7]


class Closures(NamedTuple):
    steps: Ints
    """From each row to the next, without the closed times."""
    notes: tuple[Note, ...] = ()
    business_days: bool = False
    per_day: float | None = None
    """The steps in a working day, if any time is closed."""


def skip_closures(stamps: Stamps, steps: Ints, step: float, sparse: bool) -> Closures:
    """`sparse` says that most rows are absent by design, so a quiet time needs more proof."""
    breaks = np.flatnonzero(steps > 1)
    per_day = min(round(stamps.day / step), 86_400)
    if not breaks.size or not per_day:
        return Closures(steps)
    width = stamps.day / per_day
    if width < 0.99 * step or (width > 1.01 * step and per_day < 86_400):
        return Closures(steps)
    slots = np.rint((stamps.wall - stamps.wall[0] % width) / width).astype(np.int64)
    # From here on, days count from the Monday of the first week.
    slots -= ((slots.min() // per_day + 3) // 7 * 7 - 3) * per_day
    days, times = np.divmod(slots, per_day)
    seen = np.bincount(days, minlength=(days.max() // 7 + 1) * 7) > 0
    open_days = np.ones_like(seen) if stamps.dates is not None else _open_days(seen, sparse)
    counts = np.bincount(times, minlength=per_day)
    hours = np.ones(per_day, bool) if sparse else _open_times(counts, width / step)
    after, before = slots[breaks] + 1, slots[breaks + 1]
    absent = _open_slots(before, open_days, hours) - _open_slots(after, open_days, hours)
    closed = absent < before - after
    if not closed.any():
        return _skip_leap_days(stamps, steps, breaks, per_day)
    steps = steps.copy()
    steps[breaks[closed]] = 1 + np.rint(absent[closed] * width / step)
    notes = []
    if not hours.all():
        share = f"{24 * hours.mean():.3g} hours"
        notes.append(Note(f"Each day holds the same {share}, so the other hours are not gaps."))
    if not open_days.all():
        holidays = 0
        if not sparse:
            days_off, holidays = _holidays(days[breaks], days[breaks + 1], open_days, seen.sum())
            steps[breaks[days_off]] = 1
        also = f", nor are absent weekdays taken for holidays: {holidays:,}" if holidays else ""
        notes.append(Note(f"These are business days, so weekends are not gaps{also}."))
        if (open_days.reshape(-1, 7) != open_days[:7]).any():
            notes.append(Note("The working week changes along the way."))
    return Closures(steps, tuple(notes), not open_days.all(), hours.sum() * width / step)


def _skip_leap_days(stamps: Stamps, steps: Ints, breaks: Ints, per_day: int) -> Closures:
    """Output of a model with years of 365 days may come with ordinary dates."""

    def is_leap_day(days: Ints) -> Bools:
        months = days.astype("M8[D]").astype("M8[M]")
        return np.asarray(
            (months.view(np.int64) % 12 == 1) & (days - months.astype("M8[D]").view(np.int64) == 28)
        )

    if stamps.dates is not None:
        return Closures(steps)
    whole_days = breaks[steps[breaks] == per_day + 1]
    leaps = whole_days[is_leap_day(stamps.wall[whole_days] // stamps.day + 1)]
    if leaps.size < 2 or is_leap_day(stamps.wall // stamps.day).any():
        return Closures(steps)
    steps = steps.copy()
    steps[leaps] = 1
    return Closures(steps, (Note("No year has a 29 February, so those days are not gaps."),))


def _closed(counts: Ints) -> Bools:
    quiet = counts <= _CLOSED * counts.max()
    return np.asarray(quiet & (counts[quiet].sum() <= _MOST_STRAYS * counts.sum()))


def _open_days(seen: Bools, sparse: bool) -> Bools:
    """For each day from a Monday on, whether it is a working day."""
    weeks = seen.reshape(-1, 7)
    counts = weeks.sum(axis=0)
    closed = _closed(counts)
    if sparse:
        closed = (counts == 0) & (seen.sum() >= (25 if (counts[_WEEKEND] == 0).all() else 70))
    elif counts.max() < 5:
        # In under five weeks, only the usual weekend is told from chance.
        closed = _WEEKEND & closed[_WEEKEND].all()
    is_closed = np.tile(closed, (len(weeks), 1))
    active = np.flatnonzero(weeks.any(axis=1))
    if not sparse and seen.sum() >= 4 * active.size:
        # The working week may change, but a market is never open all week.
        resting = np.column_stack(
            [
                _in_long_run(~weekday) | (rare & ~_in_long_run(weekday))
                for weekday, rare in zip(weeks[active].T, closed, strict=True)
            ]
        )
        if resting.any(axis=1).mean() >= 1 - _MOST_STRAYS:
            latest = np.searchsorted(active, np.arange(len(weeks)), "right") - 1
            is_closed = resting[latest]
    return np.asarray(~is_closed.ravel())


def _in_long_run(flags: Bools) -> Bools:
    runs = np.cumsum(~flags)
    return np.asarray(flags & (np.bincount(runs, flags)[runs] >= _WEEKS_TO_CLOSE))


def _open_times(counts: Ints, rows_per_slot: float) -> Bools:
    closed = _closed(counts)
    days = counts.max() / rows_per_slot
    believed = days >= 10 or (days >= 2.5 and closed.mean() >= 0.25)
    return ~closed if believed else np.ones(counts.size, bool)


def _open_slots(slots: Ints, open_days: Bools, hours: Bools) -> Ints:
    """How many open slots come before each of `slots`."""
    days, times = np.divmod(slots, hours.size)
    days_before, hours_before = (np.append(0, np.cumsum(each)) for each in (open_days, hours))
    today = np.append(open_days, False)[days] * hours_before[times]
    return np.asarray(days_before[days] * hours_before[-1] + today)


def _holidays(last: Ints, following: Ints, open_days: Bools, seen: int) -> tuple[Bools, int]:
    """Which breaks are whole days off, and how many working days those hold."""
    all_day = np.ones(1, bool)
    absent = _open_slots(following, open_days, all_day) - _open_slots(last + 1, open_days, all_day)
    days_off = (following > last + 1) & (absent <= LONGEST_HOLIDAY)
    if not few_enough_for_holidays(int(absent[days_off].sum()), seen):
        days_off &= absent == 0
    return days_off, int(absent[days_off].sum())
