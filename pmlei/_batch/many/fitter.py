"""Fit series that share their dates, groups and options, each to one row of results."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pmlei.base import ArgumentError, InputError, Note, PmleiWarning, Sample, notes_only
from pmlei.base._display import listed, row_name
from pmlei.base._numbers import as_values
from pmlei.base._preparation import Preparation

Fit = Callable[..., tuple[Sequence[Any], tuple[Note, ...]]]
"""From a sample and the options that are its own, to its cells and notes."""

_MOST_WARNINGS = 8


class Row(NamedTuple):
    numbers: Sequence[Any]
    reason: str
    """Why there is no estimate."""
    notes: tuple[Note, ...]

    def cells(self) -> tuple[Any, ...]:
        return (*self.numbers, self.reason, " ".join(self.notes))


@dataclass(frozen=True)
class Fitter:
    preparation: Preparation
    fit_sample: Fit
    numbers: Mapping[str, Any]
    """The name and type of each cell that `fit_sample` returns."""

    @property
    def columns(self) -> dict[str, Any]:
        return {**self.numbers, "reason": object, "notes": object}

    def fit(self, values: Any, own: Mapping[str, Any]) -> Row:
        """A fault in this series becomes its reason. A fault in the options is raised."""
        observed = None
        try:
            observed, stored = as_values(values)
            series = Sample._of(self.preparation, self.preparation.prepare(observed, None, stored))
            for name, value in own.items():
                if np.ndim(value) == 0 and not math.isfinite(value):
                    raise InputError.of(name, "is missing or infinite for this series")
            with notes_only():
                numbers, notes = self.fit_sample(series, **own)
        except ArgumentError:
            raise
        except InputError as error:
            n = 0 if observed is None else np.count_nonzero(~np.isnan(observed))
            blanks = [n if name == "n" else _blank(kind) for name, kind in self.numbers.items()]
            return Row(blanks, str(error), ())
        return Row(numbers, "", notes)


def _blank(dtype: Any) -> Any:
    return {"f": math.nan, "i": 0, "b": False}.get(np.dtype(dtype).kind, "")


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
