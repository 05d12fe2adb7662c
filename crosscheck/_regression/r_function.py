"""The R function that a user's estimator should agree with."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from crosscheck._battery.recorded import ask_r_or_recording
from crosscheck._r import bridge
from crosscheck._references.base import Arguments, Case, Reference
from crosscheck._references.standard import REFERENCES
from crosscheck._regression.estimator import Estimator
from crosscheck._report.report import Report
from crosscheck._report.rows import Answer, Tolerance
from crosscheck._run import run_cases
from crosscheck._series import TUNING, TunedSeries
from pmlei.base import InputError, check_choice


class RFunction:
    """An R function, as a reference for `compare_estimator` and `assert_agrees`.

    It is called with the series first, and with the battery's tuning for any parameter named
    `b`, `block_size`, `u` or `threshold`. Names and arguments reach R as objects, never as code.

    Parameters
    ----------
    name : str
        "package::function", or the bare name of a function in `source` or in R's workspace.
    quantity : str, optional
        Which number of the result to compare with, such as "theta_sl.BB2018": the names on the
        way to it, joined by dots. By default "theta", or the only number there is.
    source : path, optional
        An R script that defines the function. It runs in an environment of its own.
    **arguments
        Further arguments: numbers, text, True, False, None, or lists of one of these.

    Examples
    --------
    >>> import crosscheck
    >>> crosscheck.RFunction("exdex::spm", "theta_sl.BB2018", bias_adjust="none")
    <RFunction exdex::spm>
    """

    def __init__(
        self,
        name: str,
        /,
        quantity: str | None = None,
        *,
        source: str | os.PathLike[str] | None = None,
        **arguments: Any,
    ) -> None:
        if not isinstance(name, str) or not all(name.split("::", 1)):
            raise InputError(f'name an R function, as in "evd::exi", not {name!r}')
        if quantity is not None and not isinstance(quantity, str):
            raise InputError(f'quantity must be a name such as "theta", got {quantity!r}')
        if source is not None and "::" in name:
            raise InputError(f"{name} comes from a package, so it takes no source")
        if source is not None and not Path(source).is_file():
            raise InputError(f"there is no R script at {source}")
        if fixed := [key for key in arguments if key in TUNING]:
            raise InputError(f"{fixed[0]} cannot be fixed: each series brings its own")
        if name in REFERENCES:
            # With "both", one name would stand for two limits.
            check_choice("interval_type", arguments.get("interval_type", "norm"), ("norm", "lik"))
        self._name, self._quantity = name, quantity
        self._file = None if source is None else str(Path(source).resolve())
        self._arguments = {key: _plain(key, value) for key, value in arguments.items()}

    def __repr__(self) -> str:
        return f"<RFunction {self._name}>"


def compare_with_r(
    estimator: Estimator,
    function: RFunction,
    all_series: list[TunedSeries],
    tolerance: Tolerance | None,
) -> Report:
    known = REFERENCES.get(function._name)
    theirs = known or _any_function(function)
    wanted = function._quantity

    def ours(series: TunedSeries, _: Arguments) -> dict[str, float]:
        numbers = estimator(series, parts=["theta"])
        if wanted is not None and list(numbers) == ["theta"]:
            numbers = {wanted: numbers["theta"]}
        if wanted is not None and wanted not in numbers:
            raise LookupError(f"the estimator gave no {wanted}, only {', '.join(numbers)}")
        return numbers

    ask: Callable[[Case], Answer] = ask_r_or_recording if known else Case.ask_r
    # The formulas hold pmlei's conventions, which another estimator need not share.
    reference = replace(
        theirs,
        ours=ours,
        formulas=lambda *_: {},
        expect=lambda *_: {},
        tolerance=tolerance or theirs.tolerance,
    )
    cases = [reference.on(s, **function._arguments) for s in all_series if reference.takes(s)]
    report = run_cases(cases, ask)
    # Programs count these rows under this verdict. Their column `checked` is false.
    rows = (
        replace(row, verdict="reference failed") if row.verdict == "not checked" else row
        for row in report._rows
    )
    return replace(report, _rows=tuple(rows))


def _any_function(function: RFunction) -> Reference:
    def theirs(series: TunedSeries, arguments: Arguments) -> bridge.Reply:
        reply = bridge.run(bridge.RCall(function._name, series.values, arguments, function._file))
        is_bare = reply.values.size == 1 and function._quantity is None
        return reply._replace(names=["theta"]) if is_bare else reply

    return Reference(
        name=function._name,
        theirs=theirs,
        ours=lambda *_: {},
        tuning=_parameters(function),
        takes_gaps=True,
    )


def _parameters(function: RFunction) -> list[str]:
    try:
        return bridge.parameters_of(function._name, function._file)[1:]
    except (bridge.UnavailableError, bridge.RError):
        return []  # Each call then meets the same trouble, and reports it in its row.


def _plain(name: str, value: Any) -> Any:
    with suppress(ValueError):
        if value is None or np.asarray(value).dtype.kind in "Ubfiu":
            return np.asarray(value).tolist()
    raise InputError(f"{name} must be numbers, text, True, False or None, got {value!r}")
