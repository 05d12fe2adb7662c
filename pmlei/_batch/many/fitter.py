"""Fit series that share their dates, groups and options, each to one row of results."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pmlei._estimators.method import Method
from pmlei.base import ArgumentError, InputError, Note, PmleiWarning, Sample, notes_only
from pmlei.base._display import listed, row_name
from pmlei.base._numbers import as_floats
from pmlei.base._preparation import Preparation

_MOST_WARNINGS = 8


class Row(NamedTuple):
    theta: float = math.nan
    se: float = math.nan
    low: float = math.nan
    high: float = math.nan
    n: int = 0
    tuning: float = math.nan
    """The block size or the threshold."""
    reason: str = ""
    """Why there is no estimate."""
    notes: tuple[Note, ...] = ()

    def cells(self) -> tuple[Any, ...]:
        return (*self[:-1], " ".join(self.notes))


@dataclass(frozen=True, kw_only=True)
class Fitter:
    preparation: Preparation
    method: Method
    options: dict[str, Any]
    level: float
    interval: str | None

    @property
    def columns(self) -> list[str]:
        return [self.method.tuning.name if name == "tuning" else name for name in Row._fields]

    def fit(self, values: Any) -> Row:
        """A fault in this series becomes its reason. A fault in the options is raised."""
        try:
            values = as_floats(values)
            series = Sample._of(self.preparation, self.preparation.prepare(values, None))
            with notes_only():
                fit = self.method.function(series, **self.options)
                low, high = fit.confidence_interval(self.level, method=self.interval)
        except ArgumentError:
            raise
        except InputError as error:
            observed = np.isfinite(values).sum() if values.dtype == np.float64 else 0
            return Row(n=int(observed), reason=str(error))
        tuning = getattr(fit, self.method.tuning.name)
        tuning = tuning if isinstance(tuning, int | float) else math.nan
        return Row(fit.theta, fit.se, low, high, fit.n, tuning, "", fit.notes)


def count_warnings(rows: list[Row]) -> list[Note]:
    """Each kind of warning once, with the number of series that it concerns."""
    if rows and all(row.reason for row in rows):
        return [Note(f"No series could be fitted. For the first: {rows[0].reason}", PmleiWarning)]
    counts = Counter(kind for row in rows for kind in {note.warning for note in row.notes})
    examples = {note.warning: note for row in reversed(rows) for note in row.notes}
    return [
        Note(f"In {count:,} of {len(rows):,} series (see their notes): {examples[kind]}", kind)
        for kind, count in counts.items()
        if kind is not None
    ]


def notes_on_table(rows: list[Row], names: Any) -> list[Note]:
    """What holds for all the series, then the commonest warnings and whom they concern."""
    counts = Counter(note for row in rows for note in row.notes)
    fitted = sum(not row.reason for row in rows)
    notes = [note for note, count in counts.items() if count == fitted]
    warnings = [note for note, count in counts.most_common() if note.warning and count < fitted]
    for note in warnings[:_MOST_WARNINGS]:
        concerned = [row_name(names[i]) for i, row in enumerate(rows) if note in row.notes]
        notes.append(Note(f"For {listed(concerned)}: {note}", note.warning))
    if len(counts) > len(notes):
        notes.append(Note("Single series have further notes, in the column of that name."))
    return notes
