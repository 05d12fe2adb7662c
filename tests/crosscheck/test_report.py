"""Verdicts, and how a report shows them."""

import json
import math

import numpy as np
import pytest

from crosscheck import Report
from crosscheck._report.rows import Answer, Departure, Ours, Tolerance, judge
from crosscheck._sample import Sample

LOOSE = Tolerance(0.01, "a reason")


def rows_of(ours, answer, n=3):
    sample = Sample(name=f"s{n}", values=np.arange(float(n)), block_size=2, threshold=1.0)
    compute = ours if callable(ours) else lambda: {"q": ours}
    arguments = {"b": [2, 3], "flag": True, "kind": "x"}
    return judge(compute, answer, reference="pkg::f", sample=sample, arguments=arguments)


def live(value):
    return Answer("live", {"q": value})


def report_of(*groups):
    return Report(tuple(row for rows in groups for row in rows), {"live": {"R": "4.2.2"}})


@pytest.mark.parametrize(
    ("ours", "answer", "verdict"),
    [
        (Ours(0.509, LOOSE), live(0.5), "match"),
        (Ours(0.511, LOOSE), live(0.5), "mismatch"),
        (Ours(100.9, LOOSE), live(100.0), "match"),
        (Ours(101.1, LOOSE), live(100.0), "mismatch"),
        (Ours(math.inf), live(math.inf), "match"),
        (Ours(1e300), live(math.inf), "mismatch"),
        (Ours(math.nan), live(None), "match"),
        (Ours(math.nan), live(0.5), "mismatch"),
        (Ours(0.5), live(None), "mismatch"),
        (Ours(math.nan), live(math.nan), "reference failed"),
        (Ours(0.5), Answer("live", {"q": math.nan, "other": 1.0}), "reference failed"),
        (Ours(0.5), Answer("live", error="R stopped"), "reference failed"),
        (Ours(0.5), Answer("live"), "reference failed"),
        (Ours(0.5), Answer("none", error="no R"), "not available"),
        (Ours(0.5), Answer("live", {"other": 0.5}), "mismatch"),
        (Ours(-0.1, departures=(Departure(0.0, "why"),)), live(0.0), "known difference"),
        (Ours(-0.1, departures=(Departure(0.0, "why"),)), live(0.2), "mismatch"),
        (lambda: 1 / 0, live(0.5), "mismatch"),
        (lambda: 1 / 0, Answer("live", error="R stopped"), "reference failed"),
    ],
)
def test_verdict(ours, answer, verdict):
    assert [row.verdict for row in rows_of(ours, answer)] == [verdict]


@pytest.mark.parametrize(
    "rows",
    [
        [],
        rows_of(Ours(math.nan), live(None)),
        rows_of(Ours(0.5), Answer("live", error="R stopped")),
        rows_of(Ours(0.5), Answer("none", error="no R")),
        rows_of(Ours(-0.1, departures=(Departure(0.0, "why"),)), live(0.0)),
    ],
)
def test_a_report_that_compared_nothing_has_not_passed(rows):
    report = report_of(rows)
    assert not report.passed
    assert not report
    assert "nothing was compared" in str(report)
    assert len(report.to_frame()) == len(rows)


def test_a_pass_says_when_a_reference_was_absent():
    report = report_of(rows_of(Ours(0.5), live(0.5)), rows_of(Ours(1), Answer("none", error="no")))
    assert report.passed
    assert not report.complete
    assert str(report).endswith("PASSED as far as it went: 1 match, 1 not available")


def test_the_smallest_mismatch_is_shown_with_its_data():
    report = report_of(*(rows_of(Ours(0.4), live(0.5), n) for n in (9, 4, 7)))
    shown = str(report).partition("The smallest failing case:")[2]
    assert 'pkg::f(b=c(2, 3), flag=TRUE, kind="x")' in shown
    assert "x = [0.0, 1.0, 2.0, 3.0]" in shown
    assert "R 4.2.2" in shown
    assert shown.endswith("FAILED: 3 mismatch")


def test_a_long_report_is_summarised_unless_every_row_is_asked_for():
    report = report_of(*[rows_of(Ours(0.503, LOOSE), live(0.5))] * 300)
    assert str(report).count("\n") < 20
    assert "3.0e-03" in str(report)
    assert report.to_text(every_row=True).count("0.503") == 300


def test_rows_as_json_and_as_a_table():
    warned = Answer("live", {"q": 0.25}, warnings=("careful",))
    report = report_of(rows_of(Ours(0.5, LOOSE), warned), rows_of(Ours(math.inf), live(None)))
    first, second = json.loads(json.dumps(report.to_dict(), allow_nan=False))["rows"]
    assert (first["ours"], first["theirs"], first["difference"]) == (0.5, 0.25, 0.25)
    assert (first["tolerance"], first["reason"]) == (0.01, "a reason")
    assert first["note"] == "R warned: careful"
    assert (second["ours"], second["theirs"]) == (None, None)
    assert report.to_frame().iloc[0].to_dict() == first
