"""Verdicts, and how a report shows them."""

import json
import math

import numpy as np
import pytest

from crosscheck import Report
from crosscheck._report.rows import ROUNDING, Answer, Cause, Difference, Expected, Tolerance, judge
from crosscheck._series import TunedSeries

LOOSE = Tolerance(0.01, "a reason")
STOPPED = Answer("live", error="R stopped")


def rows_of(ours, answer, n=3, tolerance=LOOSE, rule=None):
    series = TunedSeries(name=f"s{n}", values=np.arange(float(n)), block_size=2, threshold=1.0)
    return judge(
        ours if callable(ours) else lambda: {"q": ours},
        answer,
        {} if rule is None else {"q": rule},
        tolerance=tolerance,
        reference="pkg::f",
        series=series,
        arguments={"b": [2, 3], "flag": True, "kind": "x"},
    )


def floored(formula, in_r=0.0):
    return Expected(ROUNDING, formula, (Difference(Cause("why"), in_r),))


def live(value):
    return Answer("live", {"q": value})


def report_of(*groups):
    return Report(tuple(row for rows in groups for row in rows), {"live": {"R": "4.2.2"}})


@pytest.mark.parametrize(
    ("ours", "answer", "verdict"),
    [
        (0.509, live(0.5), "match"),
        (0.511, live(0.5), "mismatch"),
        (100.9, live(100.0), "match"),
        (101.1, live(100.0), "mismatch"),
        (math.inf, live(math.inf), "match"),
        (1e300, live(math.inf), "mismatch"),
        (math.nan, live(None), "no value"),
        (math.nan, live(0.5), "mismatch"),
        (0.5, live(None), "mismatch"),
        (math.nan, live(math.nan), "not checked"),
        (0.5, Answer("live", {"q": math.nan, "other": 1.0}), "not checked"),
        (0.5, STOPPED, "not checked"),
        (0.5, Answer("live"), "not checked"),
        (0.5, Answer("none", error="no R"), "not available"),
        (0.5, Answer("live", {"other": 0.5}), "mismatch"),
        (lambda: 1 / 0, live(0.5), "mismatch"),
        (lambda: 1 / 0, STOPPED, "not checked"),
    ],
)
def test_verdict_without_a_formula(ours, answer, verdict):
    (row,) = rows_of(ours, answer)
    assert (row.verdict, row.checked) == (verdict, not verdict.startswith("not"))


@pytest.mark.parametrize(
    ("ours", "rule", "answer", "verdict"),
    [
        (-0.1, floored(-0.1), live(0.0), "known difference"),
        (-0.2, floored(-0.1), live(0.0), "mismatch"),
        (0.0, floored(-0.1), live(0.0), "mismatch"),
        (-0.1, floored(-0.1), live(0.2), "mismatch"),
        (-0.1, floored(-0.1), live(None), "mismatch"),
        (-0.1, floored(-0.1, None), live(0.2), "known difference"),
        (0.2, floored(-0.1, None), live(0.2), "mismatch"),
        (0.5, Expected(LOOSE, 0.5), live(0.505), "match"),
        (0.505, Expected(LOOSE, 0.5), live(0.505), "mismatch"),
        (0.5, Expected(LOOSE, 0.5), STOPPED, "reference failed"),
        (0.5, Expected(LOOSE, 0.5), live(math.nan), "reference failed"),
        (0.6, Expected(LOOSE, 0.5), STOPPED, "mismatch"),
        (math.nan, Expected(LOOSE, 0.5), live(None), "mismatch"),
        (math.nan, Expected(LOOSE, math.nan), STOPPED, "no value"),
        (lambda: 1 / 0, Expected(LOOSE, 0.5), STOPPED, "mismatch"),
        (dict, Expected(LOOSE, math.nan), live(None), "mismatch"),
    ],
)
def test_verdict_with_a_formula(ours, rule, answer, verdict):
    (row,) = rows_of(ours, answer, rule=rule)
    assert (row.verdict, row.checked) == (verdict, True)


@pytest.mark.parametrize(
    "rows",
    [
        [],
        rows_of(math.nan, live(None)),
        rows_of(0.5, STOPPED),
        rows_of(0.5, Answer("none", error="no R")),
        rows_of(-0.1, live(0.0), rule=floored(-0.1)),
    ],
)
def test_a_report_that_compared_nothing_has_not_passed(rows):
    report = report_of(rows)
    assert not report.passed
    assert not report
    assert "nothing was compared" in str(report)
    assert len(report.to_frame()) == len(rows)


@pytest.mark.parametrize(
    ("answer", "verdict"), [(Answer("none", error="no"), "not available"), (STOPPED, "not checked")]
)
def test_a_pass_says_first_what_was_not_checked(answer, verdict):
    matches = rows_of(0.5, live(0.5)) * 2
    assert str(report_of(matches)).startswith("PASSED: 2 match\n")
    report = report_of(matches, rows_of(1.0, answer))
    assert (report.passed, report.complete, report.n_unchecked) == (True, answer is STOPPED, 1)
    first = f"PASSED as far as it went, with 1 not checked: 2 match, 1 {verdict}\n"
    assert str(report).startswith(first)


def test_a_notebook_shows_the_verdict_and_any_mismatch():
    assert "PASSED: 1 match" in report_of(rows_of(0.5, live(0.5)))._repr_html_()
    shown = report_of(rows_of(0.25, Answer("live", {"q": 0.5}, warnings=("<b>",))))._repr_html_()
    assert all(part in shown for part in ("FAILED", "0.25", "&lt;b&gt;"))


def test_the_smallest_mismatch_is_shown_with_its_data():
    report = report_of(*(rows_of(0.4, live(0.5), n) for n in (9, 4, 7)))
    shown = str(report).partition("The smallest failing case:")[2]
    assert 'pkg::f(b=c(2, 3), flag=TRUE, kind="x")' in shown
    assert "x = [0.0, 1.0, 2.0, 3.0]" in shown
    assert "R 4.2.2" in shown
    assert str(report).startswith("FAILED: 3 mismatch")


def test_a_long_report_is_summarised_unless_every_row_is_asked_for():
    report = report_of(*[rows_of(0.503, live(0.5))] * 300)
    assert str(report).count("\n") < 20
    assert "3.0e-03" in str(report)
    assert report.to_text(every_row=True).count("0.503") == 300


def test_rows_as_json_and_as_a_table():
    warned = Answer("live", {"q": 0.25}, warnings=("careful",))
    report = report_of(rows_of(0.5, warned), rows_of(math.inf, live(None)))
    first, second = json.loads(json.dumps(report.to_dict(), allow_nan=False))["rows"]
    assert (first["ours"], first["theirs"], first["difference"]) == (0.5, 0.25, 0.25)
    assert (first["tolerance"], first["reason"]) == (0.01, "a reason")
    assert first["note"] == "R warned: careful"
    assert (second["ours"], second["theirs"]) == (None, None)
    assert report.to_frame().iloc[0].drop("formula").to_dict() | {"formula": None} == first
