"""From the caller's rows to evenly spaced values, in two steps: the rows, then each series."""

from typing import Any, Literal, NamedTuple, cast, get_args

import numpy as np

from pmlei._kernels.arrays import Floats, Ints
from pmlei._kernels.scan import survey
from pmlei.base._arguments import check_choice
from pmlei.base._errors import ArgumentError, InputError
from pmlei.base._groups import bounds_of, number_groups
from pmlei.base._labels import refuse_other_index, split_groups, unread_time_notes
from pmlei.base._layout import Layout, position
from pmlei.base._missing_codes import missing_code_notes
from pmlei.base._missing_values import are_holidays, missing_notes
from pmlei.base._notes import Note
from pmlei.base._numbers import read_only
from pmlei.base._origin import Origin
from pmlei.base._spelling import spell
from pmlei.base._stationarity import stationarity_notes
from pmlei.base._time.months import check_months
from pmlei.base._time.stamps import holds_dates
from pmlei.base._time.timeline import lay_out
from pmlei.base._transforms import TRANSFORMS, log_returns, pointwise, takes_returns

Tail = Literal["upper", "lower"]
Missing = Literal["gap", "drop", "raise"]
TAILS, MISSING = get_args(Tail), get_args(Missing)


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
        season = check_months(months)
        if size == 0:
            raise InputError("the data are empty")
        self.size, self.from_file = size, origin is not None
        self.place = position if origin is None else origin.place_for(index)
        if groups is not None:
            refuse_other_index("groups", groups, index)
        self.index, groups = split_groups(index, groups)
        self.layout = self._lay_out(groups, season)
        self.notes = self.layout.notes
        if origin is not None:
            self.notes = (*origin.notes, *self.notes, *origin.ungrouped_notes * (groups is None))

    def _lay_out(self, groups: Any, season: list[int]) -> Layout:
        if self.index is not None and holds_dates(self.index):
            return lay_out(self.index, groups, self.missing, season, self.place, self.from_file)
        if season:
            advice = f"; see {spell('date_column')}" if self.from_file else ""
            raise ArgumentError.of("months", f"needs dates, but none were found{advice}")
        if groups is None:
            return Layout(notes=unread_time_notes(self.index))
        numbers, notes = number_groups(groups, self.size)
        return Layout(groups=numbers, notes=(*notes, *unread_time_notes(self.index)))

    def prepare(self, values: Floats, name: str | None, *, diagnose: bool = True) -> Prepared:
        """One series, which is never changed. `diagnose` looks for codes, seasons and trends."""
        rows, groups = self.layout.rows, self.layout.groups
        if rows is not None:
            values = np.where(rows >= 0, values[rows], np.nan)
        values = read_only(values)
        absent, lowest, highest = survey(values)
        n, missing, notes = values.size - absent, self.missing, list[Note]()
        if absent:
            if self._skips_holidays(values):
                missing = "drop"
                gap = spell("missing", "gap")
                text = f"Days without a price were taken for market holidays; {gap} keeps them."
                notes.append(Note(text))
            notes += missing_notes(values, self.layout, missing, self.place)
        _refuse_constant(lowest, highest)
        if diagnose:
            notes += missing_code_notes(values, lowest, highest, self.from_file)
        if absent and missing == "drop":
            kept = np.flatnonzero(~np.isnan(values))
            values, rows = values[kept], kept if rows is None else rows[kept]
            groups = None if groups is None else groups[kept]
        bounds = bounds_of(groups, values.size)
        if self.transform:
            if takes_returns(self.transform):
                values, rows, bounds, lost = log_returns(values, rows, bounds, self.place)
                notes += lost
            values = read_only(pointwise(values, self.transform))
            absent, lowest, highest = survey(values)
            _refuse_constant(lowest, highest)
            n, name = values.size - absent, TRANSFORMS[self.transform] + f" of {name}" * bool(name)
        values = read_only(values if self.sign > 0 else -values)
        if diagnose:
            notes += stationarity_notes(values, n, rows, self.layout.stamps)
            notes += self._tail_notes(name)
        return Prepared(values, n, bounds, rows, name, (*self.notes, *notes))

    def _skips_holidays(self, prices: Floats) -> bool:
        left_open = isinstance(self.missing, _Default) and takes_returns(self.transform)
        return left_open and are_holidays(prices, self.layout)

    def _tail_notes(self, name: str | None) -> list[Note]:
        as_filed = self.from_file and self.sign > 0 and not self.transform
        if not (as_filed and name and "return" in name.lower()):
            return []
        lower = spell("tail", "lower")
        return [Note(f"The upper tail of returns is the gains; for losses give {lower}.")]


def _refuse_constant(lowest: float, highest: float) -> None:
    if lowest == highest:
        raise InputError(f"the data are constant (every value is {highest:g}), so have no extremes")
