"""Every estimator on one series."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from pmlei._batch.table_notes import as_attributes
from pmlei._batch.tuning_verdicts import CHOSEN, judge_tunings
from pmlei._estimators.method import Method
from pmlei._estimators.registry import METHODS
from pmlei._estimators.thresholds.choose_threshold import choose_threshold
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
from pmlei.results import Estimate

_OF_THE_GAPS = ("censored", "longest_gap")
_NUMBERS = ("theta", "se", "low", "high", "n")
_TUNINGS = ("block_size", "threshold")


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
    """Fit every estimator to one series, and test the threshold and K that they use.

    The estimators that take times up to K, D or the run length to lie within a cluster can be far
    off if that does not suit the series. A warning says where `information_matrix_test` rejects it
    at 5%, and the last row, "kgaps_chosen", is the fit of `choose_threshold`.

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
        "warnings" and "notes" as lines of text, and each fit's `to_dict()` under "estimates",
        where those that were tested also have the test's `p_value` and `rejected`. `plot_many`
        draws the table.

    Examples
    --------
    >>> import pmlei
    >>> x = pmlei.models.MovingMaxima([1, 1]).simulate(20_000, rng=1)
    >>> table = pmlei.compare_methods(x, quantile=0.98)
    >>> table.loc[["pml", "intervals"], "theta"].round(1).tolist()
    [0.5, 0.5]
    >>> ax = pmlei.plot_many(table)
    """
    import pandas as pd

    level = check_probability("level", level)
    calls = _calls(options, interval)
    series = as_sample(x, tail=tail, groups=groups, missing=missing)
    fits, records, notes = _fit_each(series, calls, level, interval)
    rows = [
        {key: math.nan if record.get(key) is None else record[key] for key in _NUMBERS}
        | {key: fits[name]._reproducing(key) if name in fits else math.nan for key in _TUNINGS}
        | {"reason": record["reason"], "notes": " ".join(record["notes"])}
        for name, record in records.items()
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
) -> tuple[dict[str, Estimate], dict[str, dict[str, Any]], list[Note]]:
    makers: dict[str, Callable[[], Estimate]] = {
        method.name: partial(method.function, series, **given) for method, given in calls.items()
    }
    of_gaps = {key: value for key, value in calls[METHODS["kgaps"]].items() if key in _OF_THE_GAPS}
    makers[CHOSEN] = lambda: choose_threshold(series, **of_gaps).fit
    fits: dict[str, Estimate] = {}
    records: dict[str, dict[str, Any]] = {}
    errors: dict[str, InputError] = {}
    with notes_only():
        for name, make in makers.items():
            try:
                fit = make()
                records[name] = fit.to_dict(level, method=interval) | {"method": name, "reason": ""}
                fits[name] = fit
            except InputError as error:
                errors[name] = error
                empty = dict.fromkeys(_NUMBERS[:4]) | {"n": series.n, "method": name}
                records[name] = empty | {"notes": [], "reason": str(error)}
        # An option that fails wherever it goes is a mistake, and not one method's weakness.
        for option in (None, *(name for options in calls.values() for name in options)):
            takers = [method.name for method in calls if option is None or option in calls[method]]
            if all(name in errors for name in takers):
                raise errors[takers[0]]
        verdicts = judge_tunings(series, fits, of_gaps)
    concerned: dict[Note, list[str]] = {}
    for name, fit in fits.items():
        findings, remarks = verdicts.get(name, ({}, ()))
        records[name] |= findings | {"notes": [*records[name]["notes"], *map(str, remarks)]}
        for note in (*fit.notes, *remarks):
            concerned.setdefault(note, []).append(name)
    return (
        fits,
        records,
        [
            note if note in series.notes else Note(f"{', '.join(methods)}: {note}", note.warning)
            for note, methods in concerned.items()
        ],
    )
