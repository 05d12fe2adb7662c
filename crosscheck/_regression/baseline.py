"""What an estimator gave on the battery, kept in a file to check it against later."""

import math
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import metadata
from pathlib import Path
from platform import python_version
from typing import Any

import pmlei
from crosscheck._battery import stored
from crosscheck._battery.recorded import battery
from crosscheck._regression.estimator import Estimator
from crosscheck._report.report import Report
from crosscheck._report.rows import ROUNDING, Answer, Row, Tolerance, describe, judge
from crosscheck._series import TunedSeries
from pmlei.base import InputError, check_flag, notes_only, spell

_KIND = "baseline"
_PARTS = ("theta", "se")


def record_baseline(
    estimator: Callable[..., Any],
    path: str | os.PathLike[str],
    *,
    gaps: bool = False,
    overwrite: bool = False,
) -> None:
    """Save what an estimator gives on the battery, for `compare_estimator` or `assert_agrees`.

    The file is versioned JSON. It holds the series too, so a later battery cannot change it.
    Where the estimator raises an error, that is recorded.

    Parameters
    ----------
    estimator, gaps
        As for `compare_estimator`.
    path : path
        Where to write.
    overwrite : bool
        Replace a file that is already there.

    Examples
    --------
    >>> import crosscheck, pathlib, pmlei, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "pml.json")
    ...     crosscheck.record_baseline(pmlei.pml, path)
    ...     crosscheck.compare_estimator(pmlei.pml, path).passed
    True
    """
    if not check_flag("overwrite", overwrite) and Path(path).exists():
        raise InputError(
            f"{path} exists: pass {spell('overwrite', True)} to replace that baseline",
            argument="overwrite",
        )
    checked = Estimator(estimator)
    all_series = checked.choose(battery().values(), check_flag("gaps", gaps))
    answers = [_answer(checked, series) for series in all_series]
    if not any(v is not None and math.isfinite(v) for a in answers for v in a.values.values()):
        cause = next((answer.error for answer in answers if answer.error), "only NaN")
        raise InputError(f"the estimator gave no number on any series ({cause})")
    results = [
        {"series": series.name} | stored.answer_to_json(answer)
        for series, answer in zip(all_series, answers, strict=True)
    ]
    series = [stored.series_to_json(series) for series in all_series]
    stored.write(path, _KIND, {"versions": _versions(), "results": results, "series": series})


def compare_with_baseline(
    estimator: Estimator, path: str | os.PathLike[str], tolerance: Tolerance | None
) -> Report:
    with stored.reading(path, _KIND) as content:
        versions = dict(content["versions"])
        all_series = {item["name"]: stored.series_from_json(item) for item in content["series"]}
        recorded = [
            (all_series[item["series"]], stored.answer_from_json(item, "baseline", versions))
            for item in content["results"]
        ]
    allowed = tolerance or ROUNDING
    rows = []
    for series, then in recorded:
        rows += _rows(estimator, series, then, Path(path).name, allowed)
    return Report(tuple(rows), {"ours": _versions(), "baseline": versions})


def _rows(
    estimator: Estimator, series: TunedSeries, then: Answer, name: str, allowed: Tolerance
) -> list[Row]:
    """Any change is a mismatch, be it a new error or a number where there was an error."""
    now = _answer(estimator, series)
    values = {key: math.nan if v is None else v for key, v in now.values.items()}
    ours = {key: values.get(key, math.nan) for key in {**then.values, **values}}
    place = partial(
        judge,
        expected={},
        tolerance=allowed,
        reference=name,
        series=series,
        arguments=estimator.arguments(series),
    )
    if then.error is None and now.error is None:
        return place(lambda: ours, then)
    kinds = {(answer.error or "").partition(":")[0] for answer in (then, now)}
    note = f"then {then.error or 'it gave numbers'}; now {now.error or 'it gives numbers'}"
    (row,) = place(lambda: {"all": math.nan}, replace(then, error=note))
    return [
        replace(row, verdict="reference failed" if len(kinds) == 1 else "mismatch", checked=True)
    ]


def _answer(estimator: Estimator, series: TunedSeries) -> Answer:
    try:
        with notes_only():
            numbers = estimator(series, _PARTS)
    except Exception as error:  # Refusing a hard series is behaviour worth keeping, too.
        return Answer("baseline", error=describe(error))
    return Answer("baseline", {k: None if math.isnan(v) else v for k, v in numbers.items()})


def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy")}
    return {"pmlei": pmlei.__version__, **libraries, "Python": python_version()}
