"""Check a user's estimator against R or against its own past."""

import os
from collections.abc import Callable
from typing import Any

from crosscheck._battery.recorded import battery
from crosscheck._regression.baseline import compare_with_baseline
from crosscheck._regression.estimator import Estimator
from crosscheck._regression.r_function import RFunction, compare_with_r
from crosscheck._report.report import Report
from crosscheck._report.rows import Tolerance
from pmlei.base import ArgumentError, check_flag, check_number


def compare_estimator(
    estimator: Callable[..., Any],
    reference: RFunction | str | os.PathLike[str],
    *,
    tolerance: float | None = None,
    gaps: bool = False,
) -> Report:
    """Compare an estimator with an R function, or with a baseline, over the battery of series.

    Parameters
    ----------
    estimator : callable
        Takes the series, and by name any of `block_size` (or `b`), `threshold` (or `u`) and
        `groups`. Returns a number, a fit with `theta`, or a dict of numbers under the reference's
        names. It gets the series with seasons only if it takes `groups`.
    reference : RFunction, str or path
        An R function, a name such as "exdex::kgaps", or a file from `record_baseline`. For the
        functions of exdex and evd, recorded results stand in where R or the package is absent.
    tolerance : float, optional
        The largest difference allowed, relative to the reference's value where that exceeds 1.
        By default 1e-10, or more where R uses an optimiser.
    gaps : bool
        Include the series with missing values, which are NaN in Python and NA in R. A baseline
        keeps the choice with which it was recorded.

    Returns
    -------
    Report
        An error in the estimator is a mismatch, unless the reference fails on that series too.

    Examples
    --------
    >>> import crosscheck, numpy as np
    >>> def mine(x, b):
    ...     maxima = np.lib.stride_tricks.sliding_window_view(x, b).max(axis=1)
    ...     return 1 / np.mean([b * np.mean(x > m) for m in maxima])
    >>> spm = crosscheck.RFunction("exdex::spm", "raw_theta_sl.BB2018")
    >>> with np.errstate(divide="ignore"):
    ...     crosscheck.compare_estimator(mine, spm).passed
    True
    """
    checked = Estimator(estimator)
    check_flag("gaps", gaps)
    if tolerance is not None and check_number("tolerance", tolerance) < 0:
        raise ArgumentError.of("tolerance", f"cannot be negative, got {tolerance}")
    allowed = None if tolerance is None else Tolerance(float(tolerance), "chosen by the caller")
    if isinstance(reference, str) and "::" in reference:
        reference = RFunction(reference)
    if isinstance(reference, RFunction):
        return compare_with_r(checked, reference, checked.choose(battery().values(), gaps), allowed)
    if not isinstance(reference, str | os.PathLike):
        raise ArgumentError.of(
            "reference", f"must be an RFunction or a baseline's path, got {reference!r}"
        )
    return compare_with_baseline(checked, reference, allowed)


def assert_agrees(
    estimator: Callable[..., Any],
    reference: RFunction | str | os.PathLike[str],
    *,
    tolerance: float | None = None,
    gaps: bool = False,
) -> None:
    """`compare_estimator` as an assertion, for pytest or unittest.

    Raises
    ------
    AssertionError
        On a mismatch, showing the smallest failing case. Also if the reference was absent, or
        failed on most series.

    Examples
    --------
    >>> import crosscheck, pmlei
    >>> spm = crosscheck.RFunction("exdex::spm", "theta_sl.BB2018", bias_adjust="BB1")
    >>> crosscheck.assert_agrees(lambda x, b: pmlei.pml(x, b, bias="rank"), spm)
    """
    __tracebackhide__ = True
    report = compare_estimator(estimator, reference, tolerance=tolerance, gaps=gaps)
    if not report.passed:
        raise AssertionError(report._failure())
