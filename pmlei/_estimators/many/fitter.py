"""Fit series that share their dates, groups and options, each to one row of results."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pmlei._arrays import Floats
from pmlei._errors import ArgumentError, InputError, Note, notes_only
from pmlei._estimators.auto.estimate import estimate, fit_at
from pmlei._estimators.registry import FUNCTIONS, METHODS
from pmlei._results.estimate import Estimate
from pmlei._series.arguments import check_choice
from pmlei._series.numbers import as_floats
from pmlei._series.series import Series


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
    check: Callable[[Floats], Series]
    estimator: Callable[[Series], Estimate]
    tuning: str
    level: float
    interval: str | None = None

    @property
    def columns(self) -> list[str]:
        return [self.tuning if name == "tuning" else name for name in Row._fields]

    def fit(self, values: Any) -> Row:
        """A fault in this series becomes its reason. A fault in the options is raised."""
        try:
            values = as_floats(values)
            with notes_only():
                fit = self.estimator(self.check(values))
                low, high = fit.confidence_interval(self.level, method=self.interval)
        except ArgumentError:
            raise
        except InputError as error:
            observed = np.isfinite(values).sum() if values.dtype == np.float64 else 0
            return Row(n=int(observed), reason=str(error))
        tuning = getattr(fit, self.tuning)
        tuning = tuning if isinstance(tuning, int | float) else math.nan
        return Row(fit.theta, fit.se, low, high, fit.n, tuning, "", fit.notes)


def choose_estimator(
    method: str, options: dict[str, Any]
) -> tuple[Callable[[Series], Estimate], str]:
    """The estimator with its options bound, and the name of its tuning value."""
    check_choice("method", method, FUNCTIONS)
    tuning = "block_size" if method == "estimate" else METHODS[method].tuning
    own = {"block_size"} if tuning == "block_size" else {"threshold", "quantile"}
    given = options.keys() & {"block_size", "threshold", "quantile"}
    if foreign := (options.keys() if method == "estimate" else given) - own:
        raise InputError(f"method {method!r} does not take {', '.join(sorted(foreign))}")
    if method == "estimate":
        # The same numbers as `estimate` with a block size, without the path for its plot.
        return partial(fit_at, **options) if options else estimate, tuning
    if len(given) != 1:
        raise InputError(f"method {method!r} needs {' or '.join(sorted(own))}, and only one")
    return partial(METHODS[method].function, **options), tuning


def count_warnings(rows: list[Row]) -> list[Note]:
    """Each kind of warning once, with the number of series that it concerns."""
    counts = Counter(kind for row in rows for kind in {note.warning for note in row.notes})
    examples = {note.warning: note for row in reversed(rows) for note in row.notes}
    return [
        Note(f"In {count:,} of {len(rows):,} series (see their notes): {examples[kind]}", kind)
        for kind, count in counts.items()
        if kind is not None
    ]
