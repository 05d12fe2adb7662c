"""The battery, with R's results on it as they were recorded."""

import os
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from crosscheck._battery import stored
from crosscheck._battery.calls import battery_cases
from crosscheck._battery.origins import new_series
from crosscheck._references.base import Case, key_of
from crosscheck._report.report import Report
from crosscheck._report.rows import Answer
from crosscheck._run import run_cases
from crosscheck._series import TunedSeries
from pmlei.base import InputError, Progress, check_flag

FILE = Path(__file__).with_name("recorded.json.gz")
_KIND = "battery"
_COMMAND = "pmlei crosscheck --record crosscheck/_battery/recorded.json.gz"


class _Recording(NamedTuple):
    all_series: dict[str, TunedSeries]
    answers: dict[str, Answer]


def battery() -> dict[str, TunedSeries]:
    """The series on which R's results are recorded and users' estimators are checked, by name.

    Returns
    -------
    dict of TunedSeries
        Their arrays are read-only.

    Examples
    --------
    >>> import crosscheck
    >>> series = crosscheck.battery()["small-7"]
    >>> series.values.size, series.block_size
    (7, 3)
    """
    return dict(_recording().all_series)


def compare_battery(*, recorded: bool = False) -> Report:
    """Compare pmlei with R on the series that ship with the package. This needs no R.

    Parameters
    ----------
    recorded : bool
        Use the recorded results even where the R package is installed. Either way, each row says
        whether it is live or recorded.

    Returns
    -------
    Report

    Examples
    --------
    >>> import crosscheck
    >>> crosscheck.compare_battery(recorded=True).versions["recorded"]["exdex"]
    '1.2.4'
    """
    return run_battery(check_flag("recorded", recorded))


def run_battery(recorded: bool, progress: Progress | None = None) -> Report:
    cases = battery_cases(battery().values())
    return run_cases(cases, ask_recording if recorded else ask_r_or_recording, progress=progress)


def ask_recording(case: Case) -> Answer:
    absent = Answer("none", error="no result is recorded for these arguments")
    return _recording().answers.get(case.key, absent)


def ask_r_or_recording(case: Case) -> Answer:
    live = case.ask_r()
    if live.source == "live":
        return live
    unrecorded = Answer("none", error=f"no result is recorded for this call, and {live.error}")
    return _recording().answers.get(case.key, unrecorded)


def record(path: str | os.PathLike[str], progress: Progress) -> int:
    """Ask R afresh, and return the number of calls. Series already stored stay as they are."""
    all_series = {series.name: series for series in new_series()} | battery()
    cases = battery_cases(all_series.values())
    results = []
    versions: dict[str, str] = {}
    for done, case in enumerate(cases, 1):
        answer = case.ask_r()
        if answer.source != "live":
            raise InputError(f"cannot record: {answer.error}")
        versions.update(answer.versions)
        call = {"reference": case.reference.name, "series": case.series.name}
        results.append(call | {"arguments": case.arguments} | stored.answer_to_json(answer))
        progress(done, len(cases))
    series = [stored.series_to_json(series) for series in all_series.values()]
    content = {"command": _COMMAND, "versions": versions, "series": series, "results": results}
    stored.write(path, _KIND, content)
    return len(cases)


@cache
def _recording() -> _Recording:
    with stored.reading(FILE, _KIND) as content:
        all_series = [stored.series_from_json(item) for item in content["series"]]
        answers = {
            key_of(item["reference"], item["series"], item["arguments"]): stored.answer_from_json(
                item, "recorded", content["versions"]
            )
            for item in content["results"]
        }
    for series, name in product(all_series, ("values", "groups")):
        if (array := getattr(series, name)) is not None:
            array.flags.writeable = False
    return _Recording({series.name: series for series in all_series}, answers)
