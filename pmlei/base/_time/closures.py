"""Weekends, holidays and nights in data that never has them: these are not gaps."""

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
_WEEKEND = np.arange(7) >= 5


def few_enough_for_holidays(absent: int, working_days: int) -> bool:
    return absent <= 0.1 * working_days + 5


def is_weekend(days: Ints) -> Bools:
    """For days counted from 1970, which began on a Thursday."""
    return _WEEKEND[(days + 3) % 7]


def skip_closures(stamps: Stamps, steps: Ints, step: float) -> tuple[Ints, list[Note], bool]:
    """`steps` without the closed times, notes on those, and whether these are business days."""
    breaks = np.flatnonzero(steps > 1)
    per_day = min(round(stamps.day / step), 86_400)
    if not breaks.size or not per_day:
        return steps, [], False
    width = stamps.day / per_day
    if width < 0.99 * step or (width > 1.01 * step and per_day < 86_400):
        return steps, [], False
    slots = np.rint((stamps.wall - stamps.wall[0] % width) / width).astype(np.int64)
    days, times = np.divmod(slots, per_day)
    seen = np.unique(days)
    weekdays = _open_weekdays(seen)
    hours = _open_times(np.bincount(times, minlength=per_day), width / step)
    after, before = slots[breaks] + 1, slots[breaks + 1]
    absent = _open_slots(before, weekdays, hours) - _open_slots(after, weekdays, hours)
    closed = absent < before - after
    if not closed.any():
        return steps, [], False
    steps = steps.copy()
    steps[breaks[closed]] = 1 + np.rint(absent[closed] * width / step)
    notes = []
    if not hours.all():
        share = f"{24 * hours.mean():.3g} hours"
        notes.append(Note(f"Each day holds the same {share}, so the other hours are not gaps."))
    if not weekdays.all():
        days_off, holidays = _holidays(days[breaks], days[breaks + 1], weekdays, seen.size)
        steps[breaks[days_off]] = 1
        also = f", nor are absent weekdays taken for holidays: {holidays:,}" if holidays else ""
        notes.append(Note(f"These are business days, so weekends are not gaps{also}."))
    return steps, notes, not weekdays.all()


def _closed(counts: Ints) -> Bools:
    quiet = counts <= _CLOSED * counts.max()
    return np.asarray(quiet & (counts[quiet].sum() <= _MOST_STRAYS * counts.sum()))


def _open_weekdays(days: Ints) -> Bools:
    """From Monday. In under five weeks, only the usual weekend is told from chance."""
    counts = np.bincount((days + 3) % 7, minlength=7)
    closed = _closed(counts)
    return np.asarray(~closed if counts.max() >= 5 else ~(_WEEKEND & closed[_WEEKEND].all()))


def _open_times(counts: Ints, rows_per_slot: float) -> Bools:
    closed = _closed(counts)
    days = counts.max() / rows_per_slot
    believed = days >= 10 or (days >= 2.5 and closed.mean() >= 0.25)
    return ~closed if believed else np.ones(counts.size, bool)


def _open_slots(slots: Ints, weekdays: Bools, hours: Bools) -> Ints:
    """How many open slots come before each of `slots`, counted from a Monday."""
    week = np.concatenate(([0], np.cumsum(np.outer(weekdays, hours))))
    weeks, rest = np.divmod(slots + 3 * hours.size, 7 * hours.size)
    return np.asarray(weeks * week[-1] + week[rest])


def _holidays(last: Ints, following: Ints, weekdays: Bools, seen: int) -> tuple[Bools, int]:
    """Which breaks are whole days off, and how many working days those hold."""
    all_day = np.ones(1, bool)
    absent = _open_slots(following, weekdays, all_day) - _open_slots(last + 1, weekdays, all_day)
    days_off = (following > last + 1) & (absent <= LONGEST_HOLIDAY)
    if not few_enough_for_holidays(int(absent[days_off].sum()), seen):
        days_off &= absent == 0
    return days_off, int(absent[days_off].sum())
