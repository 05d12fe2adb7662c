"""Lay dated rows out in time, with a place for each absent one."""

import calendar
from collections.abc import Sequence
from typing import Any

import numpy as np

from pmlei._kernels.arrays import Bools, Ints
from pmlei.base._durations import DAY
from pmlei.base._errors import InputError
from pmlei.base._groups import check_labels, number_groups
from pmlei.base._layout import Layout, Place
from pmlei.base._notes import Note
from pmlei.base._spelling import spell
from pmlei.base._time.spacing import Spacing, find_spacing, fit_grid
from pmlei.base._time.stamps import Stamps

# Absent rows take memory, so past this many for each row the longest gaps get no places.
_MOST_ABSENT_PER_ROW = 10


def lay_out(
    stamps: Stamps, groups: Any, missing: str, months: Sequence[int], place: Place, from_file: bool
) -> Layout:
    """The layout of dated rows. `months` keeps one season, as a group a year."""
    rows, numbers, notes = _time_order(stamps, groups)
    ordered, joined = stamps.take(rows), np.diff(numbers) == 0
    _refuse_duplicates(ordered, rows, joined, place, from_file, missing == "below")
    spacing = find_spacing(ordered, joined, missing == "below")
    steps, notes = spacing.steps, [*notes, *spacing.notes]
    if months and missing == "below":
        absent = np.where(joined, steps - 1, 0)
        return _whole_seasons(stamps, rows, absent, joined, months, notes, spacing)
    if months:
        kept, same_season = _seasons(ordered.months(), months)
        joined = same_season & (np.diff(numbers[kept]) == 0)
        rows, steps, ordered = rows[kept], steps[kept[:-1]], ordered.take(kept)
        notes.append(_season_note(months, joined))
    absent = np.where(joined, steps - 1, 0)
    exact = spacing.exact and not (missing == "drop" and absent.any())
    if absent.any():
        absent, joined, said = _settle_gaps(absent, joined, missing, ordered)
        notes += said
    lengths = np.append(absent + 1, 1)
    places = _spread(rows, lengths)
    return Layout(
        rows=None if np.array_equal(places, np.arange(stamps.wall.size)) else places,
        groups=None if joined.all() else np.repeat(np.cumsum(np.append(False, ~joined)), lengths),
        notes=tuple(notes),
        stamps=stamps,
        business_days=spacing.business_days,
        clock=spacing.clock,
        exact=exact,
    )


def thinned(layout: Layout, observed: Ints) -> Layout | None:
    """For rows without a time step: the layout at the longer step of the `observed` places."""
    grid = fit_grid(np.diff(observed))
    if grid is None or grid.step < 1.5:
        return None
    lengths = np.append(grid.steps, 1)
    text = f"Only one row in {grid.step:g} has a value, so the empty rows between were left out."
    return layout._replace(
        rows=_spread(layout.rows_at(observed), lengths),
        groups=None if layout.groups is None else np.repeat(layout.groups[observed], lengths),
        notes=(*layout.notes, Note(text)),
    )


def _spread(rows: Ints, lengths: Ints) -> Ints:
    """Each row at the start of so many places, with -1 in the others."""
    places = np.full(lengths.sum(), -1)
    places[np.cumsum(lengths) - lengths] = rows
    return places


def _time_order(stamps: Stamps, groups: Any) -> tuple[Ints, Ints, list[Note]]:
    """The rows in order, and their groups' numbers."""
    size = stamps.instants.size
    rows = np.argsort(stamps.instants, kind="stable")
    numbers, notes = np.zeros(size, np.int64), list[Note]()
    if groups is not None:
        import pandas as pd

        labels = check_labels(groups, size)
        codes, distinct = pd.factorize(labels[rows])
        together = (labels[1:] != labels[:-1]).sum() + 1 == len(distinct)
        shared_dates = (np.diff(stamps.instants[rows]) == 0).any()
        # Stations side by side in time are each a series. Seasons that come back are not.
        if together or shared_dates or np.count_nonzero(np.diff(codes)) > size / 4:
            rows = rows[np.argsort(codes, kind="stable")]
        numbers, notes = number_groups(labels[rows], size)
    moves = np.diff(rows)[np.diff(numbers) == 0]
    if (moves < 0).any():
        were = "ran from newest to oldest" if (moves < 0).all() else "were out of order"
        notes.append(Note(f"The rows {were}, and were put in time order."))
    return rows, numbers, notes


def _refuse_duplicates(
    ordered: Stamps, rows: Ints, joined: Bools, place: Place, from_file: bool, sparse: bool
) -> None:
    twins = np.flatnonzero(joined & (np.diff(ordered.instants) == 0))
    if not twins.size:
        return
    first = int(twins[0])
    others = f", and {twins.size - 1:,} more rows repeat a date" if twins.size > 1 else ""
    zone = spell("timezone") if from_file else "a time zone"
    undated = spell("dates", False) if from_file else "the values without their index"
    remedies = [
        f"{spell('group_by' if from_file else 'groups')} if there are several series",
        f"{zone} if the clocks went back",
        *[f"{spell('date_column')} for each column if the time of day stands apart"] * from_file,
        # Rows of events mean nothing without their dates.
        *[f"{undated} to take the rows as they come"] * (not sparse),
    ]
    raise InputError(
        f"the date {ordered.text(first)} is duplicated, at {place(rows[first])} and "
        f"{place(rows[first + 1])}{others}. Keep one row for each date. Or give "
        f"{', '.join(remedies[:-1])}, or {remedies[-1]}"
    )


def _whole_seasons(
    stamps: Stamps,
    rows: Ints,
    absent: Ints,
    joined: Bools,
    months: Sequence[int],
    notes: list[Note],
    spacing: Spacing,
) -> Layout:
    """Where absent rows are observed too, a season does not start and end at its own rows."""
    lengths = np.append(absent + 1, 1)
    places, starts = _spread(rows, lengths), np.cumsum(lengths) - lengths
    numbers = np.repeat(np.cumsum(np.append(False, ~joined)), lengths)
    known, step = stamps.take(rows), spacing.clock.step if spacing.clock else 0
    days = np.interp(np.arange(places.size), starts, known.wall / stamps.day)
    if step > 27 * DAY:
        month_numbers = np.rint(np.interp(np.arange(places.size), starts, known.months()))
    else:
        # The margin keeps rounding from moving midnight to the day before.
        month_numbers = stamps.months_of_days(np.floor(days + 1e-7).astype(np.int64))
    kept, same_season = _seasons(month_numbers.astype(np.int64), months)
    joined = same_season & (np.diff(numbers[kept]) == 0)
    if places[kept].max() < 0:
        raise InputError(f"no date falls in the months {', '.join(map(str, months))}")
    return Layout(
        rows=places[kept],
        groups=np.cumsum(np.append(False, ~joined)),
        notes=(*notes, _season_note(months, joined)),
        stamps=stamps,
        business_days=spacing.business_days,
        clock=spacing.clock,
        exact=spacing.exact,
        days=days[kept],
    )


def _season_note(months: Sequence[int], joined: Bools) -> Note:
    names = ", ".join(calendar.month_abbr[month] for month in months)
    return Note(f"The season is {names}, and each is a group: {(~joined).sum() + 1:,} seasons.")


def _seasons(month_numbers: Ints, months: Sequence[int]) -> tuple[Ints, Bools]:
    """The rows within `months`, and whether each lies in the same season as the next."""
    kept = np.flatnonzero(np.isin(month_numbers % 12 + 1, months))
    if not kept.size:
        raise InputError(f"no date falls in the months {', '.join(map(str, months))}")
    starts = [month for month in months if (month - 2) % 12 + 1 not in months] or months[:1]
    since_start = np.array([min((month - s) % 12 for s in starts) for month in range(1, 13)])
    season = month_numbers[kept] - since_start[month_numbers[kept] % 12]
    return kept, np.diff(season) == 0


def _settle_gaps(
    absent: Ints, joined: Bools, missing: str, ordered: Stamps
) -> tuple[Ints, Bools, tuple[Note, ...]]:
    """How many places to leave after each row, and where a group must end instead."""
    total = int(absent.sum(dtype=float))
    where = f"{total:,}, the first after {ordered.text(int((absent > 0).argmax()))}"
    if missing == "raise":
        raise InputError(f"rows are absent between the dates ({where})")
    if missing == "drop":
        return np.zeros_like(absent), joined, (Note(f"Absent rows were closed up: {where}."),)
    if missing == "below":
        return absent, joined, ()
    notes = [Note(f"Absent rows count as gaps: {where}.")]
    lengths = np.sort(absent[absent > 0])
    too_long = lengths[np.cumsum(lengths, dtype=float) > _MOST_ABSENT_PER_ROW * absent.size]
    if too_long.size:
        cut = absent >= too_long[0]
        absent, joined = np.where(cut, 0, absent), joined & ~cut
        notes.append(Note(f"Each gap of {too_long[0]:,} steps or more starts a new group."))
    return absent, joined, tuple(notes)
