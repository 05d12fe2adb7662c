"""Every estimator on one series."""

import math
from typing import Any

from numpy.typing import ArrayLike

from pmlei._batch.table_notes import as_attributes
from pmlei._estimators.method import Method
from pmlei._estimators.registry import METHODS
from pmlei.base import (
    ArgumentError,
    InputError,
    Missing,
    Note,
    Sample,
    Tail,
    as_sample,
    check_choice,
    check_probability,
    notes_only,
    warn_of,
)

_NUMBERS = ("theta", "se", "low", "high", "n", "block_size", "threshold")


def compare_methods(
    x: ArrayLike | Sample,
    *,
    level: float = 0.95,
    interval: str | None = None,
    tail: Tail = "upper",
    groups: ArrayLike | None = None,
    missing: Missing = "gap",
    **options: Any,
) -> Any:
    """Fit every estimator to one series.

    Parameters
    ----------
    x, tail, groups, missing
        As for `pml`.
    level : float
        The confidence level of the intervals.
    interval : str, optional
        Their kind, such as "normal". By default, each method's own.
    **options
        Each goes to the methods that take it, such as `block_size`, `quantile` or `k`. The
        others keep their defaults.

    Returns
    -------
    pandas.DataFrame
        A row for each method: `theta`, `se`, `low`, `high`, `n`, `block_size`, `threshold`,
        `reason` and `notes`. A method that fails gets NaN and its `reason`. `attrs` has the
        "warnings" and "notes" as lines of text, and each fit's `to_dict()` under "estimates".

    Examples
    --------
    >>> import pmlei
    >>> table = pmlei.compare_methods(pmlei.models.ARMAX(0.5).simulate(50_000, rng=1))
    >>> table.loc[["pml", "intervals"], "theta"].round(1).tolist()
    [0.5, 0.5]
    """
    import pandas as pd

    level = check_probability("level", level)
    calls = _calls(options, interval)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    records, notes = _fit_each(series, calls, level, interval)
    rows = [
        {key: math.nan if record.get(key) is None else record[key] for key in _NUMBERS}
        | {"reason": record["reason"], "notes": " ".join(record["notes"])}
        for record in records.values()
    ]
    frame = pd.DataFrame(rows, index=pd.Index(list(records), name="method"))
    frame.attrs = {"level": level, "estimates": list(records.values()), **as_attributes(notes)}
    warn_of(notes)
    return frame


def _calls(options: dict[str, Any], interval: str | None) -> dict[Method, dict[str, Any]]:
    """Each method with its share of the options, checked."""
    for name in options:
        if not any(name in method.options for method in METHODS.values()):
            raise ArgumentError.of(name, "is not an option of any method")
    if interval is not None:
        kinds = {kind for method in METHODS.values() for kind in method.intervals}
        check_choice("interval", interval, sorted(kinds))
    return {
        method: method.check({name: options[name] for name in options if name in method.options})
        for method in METHODS.values()
    }


def _fit_each(
    series: Sample, calls: dict[Method, dict[str, Any]], level: float, interval: str | None
) -> tuple[dict[str, dict[str, Any]], list[Note]]:
    records: dict[str, dict[str, Any]] = {}
    errors: dict[Method, InputError] = {}
    concerned: dict[Note, list[str]] = {}
    for method, options in calls.items():
        try:
            with notes_only():
                fit = method.function(series, **options)
            records[method.name] = fit.to_dict(level, method=interval) | {"reason": ""}
        except InputError as error:
            errors[method] = error
            empty = dict.fromkeys(_NUMBERS[:4]) | {"n": series.n, "method": method.name}
            records[method.name] = empty | {"notes": [], "reason": str(error)}
            continue
        for note in fit.notes:
            concerned.setdefault(note, []).append(method.name)
    # An option that fails wherever it goes is a mistake, and not one method's weakness.
    for name in (None, *(name for options in calls.values() for name in options)):
        takers = [method for method in calls if name is None or name in calls[method]]
        if all(method in errors for method in takers):
            raise errors[takers[0]]
    return records, [
        note if note in series.notes else Note(f"{', '.join(methods)}: {note}", note.warning)
        for note, methods in concerned.items()
    ]
