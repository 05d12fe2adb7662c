"""From the caller's rows to evenly spaced values, in two steps: the rows, then each series."""

import math
from functools import cached_property
from typing import Any, Literal, NamedTuple, cast, get_args

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.scan import survey
from pmlei.base._arguments import check_choice
from pmlei.base._durations import describe
from pmlei.base._errors import ArgumentError, InputError
from pmlei.base._groups import bounds_of, number_groups
from pmlei.base._labels import refuse_other_index, split_groups, unread_time_notes
from pmlei.base._layout import Layout, Place, position
from pmlei.base._missing_codes import missing_code_notes
from pmlei.base._missing_values import (
    are_holidays,
    infinity_notes,
    missing_notes,
    nothing_below_note,
    sparse_notes,
    step_change_notes,
)
from pmlei.base._notes import Note
from pmlei.base._numbers import read_only
from pmlei.base._origin import Origin
from pmlei.base._spelling import spell
from pmlei.base._stationarity import stationarity_notes
from pmlei.base._time.months import check_months
from pmlei.base._time.seasons import Seasons
from pmlei.base._time.stamps import Stamps, holds_dates
from pmlei.base._time.timeline import lay_out, thinned
from pmlei.base._transforms import TRANSFORMS, log_returns, pointwise, takes_returns

Tail = Literal["upper", "lower"]
Missing = Literal["gap", "drop", "raise", "below"]
TAILS, MISSING = get_args(Tail), get_args(Missing)
# Values at twice the step of their rows leave half of them empty.
_PADDED = 0.45


class _Default(str):
    """A default that can be told from the same word given on purpose."""


GAP = cast(Missing, _Default("gap"))


class Prepared(NamedTuple):
    """The attributes of a `Sample` that differ between the series of one table."""

    values: Floats
    n: int
    bounds: Ints
    rows: Ints | None
    name: str | None
    notes: tuple[Note, ...]
    layout: Layout
    stored: type


class Preparation:
    """All that series with the same dates, groups and options share, so a table finds it once."""

    def __init__(
        self,
        size: int,
        index: Any = None,
        origin: Origin | None = None,
        tail: str = "upper",
        groups: Any = None,
        missing: str = GAP,
        months: Any = None,
        transform: str | None = None,
    ) -> None:
        self.sign = 1 if check_choice("tail", tail, TAILS) == "upper" else -1
        self.missing = check_choice("missing", missing, MISSING)
        self.transform = transform and check_choice("transform", transform, TRANSFORMS)
        self.season = check_months(months)
        if missing == "below" and takes_returns(transform):
            raise ArgumentError(
                f"{spell('missing', 'below')} does not go with returns", argument="missing"
            )
        if size == 0:
            raise InputError("the data are empty")
        self.size, self.from_file = size, origin is not None
        self.place = position if origin is None else origin.place_for(index)
        if groups is not None:
            refuse_other_index("groups", groups, index)
        self.index, self.groups = split_groups(index, groups)
        self.layout = self._lay_out()
        self._seasons: Seasons | None = None
        self.origin_notes: tuple[Note, ...] = ()
        if origin is not None:
            self.origin_notes = origin.notes + origin.ungrouped_notes * (self.groups is None)

    def _lay_out(self) -> Layout:
        if self.index is not None and holds_dates(self.index):
            return lay_out(
                Stamps.of(self.index),
                self.groups,
                self.missing,
                self.season,
                self.place,
                self.from_file,
            )
        if self.season:
            advice = f"; see {spell('date_column')}" if self.from_file else ""
            raise ArgumentError.of("months", f"needs dates, but none were found{advice}")
        if self.groups is None:
            return Layout(notes=unread_time_notes(self.index))
        numbers, notes = number_groups(self.groups, self.size)
        return Layout(groups=numbers, notes=(*notes, *unread_time_notes(self.index)))

    def prepare(
        self, given: Floats, name: str | None = None, stored: type = float, *, diagnose: bool = True
    ) -> Prepared:
        """One series, which is never changed. `diagnose` looks for codes, seasons and trends."""
        if stored is bool and (self.sign < 0 or self.transform):
            raise InputError(
                "a true/false series marks its extremes itself: "
                "it has no lower tail and takes no transform"
            )
        layout, missing = self.layout, self.missing
        values = read_only(layout.arrange(given))
        absent, lowest, highest = survey(values)
        if values.size > absent > _PADDED * values.size and (
            coarser := self._without_padding(given, values)
        ):
            layout, values = coarser, read_only(coarser.arrange(given))
            absent = survey(values)[0]
        notes = [*self.origin_notes, *layout.notes]
        if absent:
            if self._skips_holidays(values, layout):
                missing, gap = "drop", spell("missing", "gap")
                notes.append(
                    Note(f"Days without a price were taken for market holidays; {gap} keeps them.")
                )
            notes += missing_notes(values, layout, missing, self.place)
        elif missing == "below" and layout.stamps is None and stored is not bool:
            notes.append(nothing_below_note())
        if not (absent and missing == "below"):
            _refuse_constant(lowest, highest, stored)
        if math.isinf(lowest) or math.isinf(highest):
            notes += infinity_notes(values, layout, self.place)
        if diagnose:
            notes += missing_code_notes(values, lowest, highest, self.from_file)
            notes += self._spacing_notes(values, absent, layout)
        prepared = Prepared(
            values,
            values.size - absent,
            bounds_of(layout.groups, values.size),
            layout.rows,
            name,
            tuple(notes),
            layout,
            stored,
        )
        prepared = self._finished(prepared, missing if absent else "gap")
        if diagnose and (more := self._notes_on_values(prepared)):
            prepared = prepared._replace(notes=(*prepared.notes, *more))
        return prepared

    def _finished(self, prepared: Prepared, missing: str) -> Prepared:
        if missing == "drop":
            prepared = _closed_up(prepared)
        if self.transform:
            prepared = _transformed(prepared, self.transform, self.place)
        if self.sign < 0:
            prepared = prepared._replace(values=read_only(-prepared.values))
        return _filled(prepared) if missing == "below" else prepared

    def _without_padding(self, given: Floats, values: Floats) -> Layout | None:
        """The layout of values that come at a longer step than the rows, with NaN between."""
        observed = np.flatnonzero(~np.isnan(values))
        intervals = np.diff(observed)
        if (
            self.missing in ("raise", "below")
            or intervals.size < 4
            or np.mean(intervals == 1) > 0.05
        ):
            return None
        stamps, clock = self.layout.stamps, self.layout.clock
        if stamps is None or clock is None:
            return None if self.missing == "drop" else thinned(self.layout, observed)
        rows = np.flatnonzero(~np.isnan(given))
        groups = None if self.groups is None else np.asarray(self.groups)[rows]
        try:
            own = lay_out(
                stamps.take(rows), groups, self.missing, self.season, self.place, self.from_file
            )
        except InputError:
            # Too few values in each group to make a series at any step.
            return None
        if own.clock is None or own.clock.step < 1.5 * clock.step:
            return None
        text = (
            f"The values come at a longer step than the rows, whose step is "
            f"{describe(clock.step)}. The empty rows between them were left out."
        )
        return own._replace(
            rows=rows if own.rows is None else np.where(own.rows >= 0, rows[own.rows], -1),
            notes=(Note(text), *own.notes),
            stamps=stamps,
        )

    def _spacing_notes(self, values: Floats, absent: int, layout: Layout) -> list[Note]:
        if self.missing == "below" or not (absent or layout.stamps):
            return []
        if not absent and layout is self.layout:
            return self._notes_on_all_rows
        observed = np.flatnonzero(~np.isnan(values))
        changes = step_change_notes(observed, layout, self.place)
        return changes or (sparse_notes(values, observed, layout) if self.missing == "gap" else [])

    @cached_property
    def _notes_on_all_rows(self) -> list[Note]:
        size = self.size if self.layout.rows is None else self.layout.rows.size
        return step_change_notes(np.arange(size), self.layout, self.place)

    def _notes_on_values(self, prepared: Prepared) -> list[Note]:
        notes = stationarity_notes(prepared.values, prepared.n, self._seasons_of(prepared))
        as_filed = self.from_file and self.sign > 0 and not self.transform
        if as_filed and "return" in (prepared.name or "").lower():
            lower = spell("tail", "lower")
            notes.append(Note(f"The upper tail of returns is the gains; for losses give {lower}."))
        return notes

    def _seasons_of(self, prepared: Prepared) -> Seasons | None:
        layout, rows, known = prepared.layout, prepared.rows, self._seasons
        if layout.stamps is None:
            return None
        if known is None or not (known.rows is rows or np.array_equal(known.rows, rows)):  # type: ignore[arg-type]
            known = self._seasons = Seasons(prepared.values.size, rows, layout.stamps, layout)
        return known

    def _skips_holidays(self, prices: Floats, layout: Layout) -> bool:
        left_open = isinstance(self.missing, _Default) and takes_returns(self.transform)
        return left_open and are_holidays(prices, layout)


def _closed_up(prepared: Prepared) -> Prepared:
    layout, kept = prepared.layout, np.flatnonzero(~np.isnan(prepared.values))
    clock = layout.clock
    if clock is not None and clock.per_week is not None:
        clock = clock._replace(per_week=clock.per_week * kept.size / prepared.values.size)
    return prepared._replace(
        values=read_only(prepared.values[kept]),
        rows=layout.rows_at(kept),
        bounds=bounds_of(None if layout.groups is None else layout.groups[kept], kept.size),
        # Holidays are closed times like weekends, so steps still tell the working time.
        layout=layout._replace(clock=clock, exact=layout.exact and layout.business_days),
    )


def _filled(prepared: Prepared) -> Prepared:
    lowest = 0.0 if prepared.stored is bool else -np.inf
    values = np.where(np.isnan(prepared.values), lowest, prepared.values)
    return prepared._replace(values=read_only(values), n=values.size)


def _transformed(prepared: Prepared, transform: str, place: Place) -> Prepared:
    if takes_returns(transform):
        values, rows, bounds, lost = log_returns(
            prepared.values, prepared.rows, prepared.bounds, place
        )
        prepared = prepared._replace(
            values=values, rows=rows, bounds=bounds, notes=(*prepared.notes, *lost), stored=float
        )
    values = read_only(pointwise(prepared.values, transform))
    absent, lowest, highest = survey(values)
    _refuse_constant(lowest, highest, float)
    name = TRANSFORMS[transform] + (f" of {prepared.name}" if prepared.name else "")
    return prepared._replace(values=values, n=values.size - absent, name=name)


def _refuse_constant(lowest: float, highest: float, stored: type) -> None:
    if lowest == highest:
        value = str(bool(highest)).lower() if stored is bool else f"{highest:g}"
        raise InputError(f"the data are constant (every value is {value}), so have no extremes")
