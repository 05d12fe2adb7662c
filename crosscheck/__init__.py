"""The same data through pmlei and through R; and regression tests for anyone's estimator.

R starts at the first comparison that needs it, never on import.
"""

from crosscheck._battery.recorded import battery, compare_battery
from crosscheck._compare import SlowReferenceWarning, compare
from crosscheck._own.baseline import record_baseline
from crosscheck._own.checks import assert_agrees, compare_estimator
from crosscheck._own.r_function import RFunction
from crosscheck._r.doctor import doctor
from crosscheck._report.report import Report

__all__ = [
    "RFunction",
    "Report",
    "SlowReferenceWarning",
    "assert_agrees",
    "battery",
    "compare",
    "compare_battery",
    "compare_estimator",
    "doctor",
    "record_baseline",
]
