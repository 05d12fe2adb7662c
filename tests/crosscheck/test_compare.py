"""`compare` on the user's own data."""

import numpy as np
import pandas as pd
import pytest

import crosscheck
import pmlei
from crosscheck import _compare
from crosscheck._r import bridge
from pmlei.base import as_sample
from tests.support.features import require
from tests.support.r_absent import hide_package, hide_r
from tests.support.shared import needs_shared, shared_series, shared_table

X = pmlei.models.ARMAX(0.5).simulate(600, rng=1)


def verdicts(report, package):
    rows = report.to_frame()
    return set(rows[rows["reference"].str.startswith(package)]["verdict"])


def test_every_number_matches():
    require("exdex")
    require("evd")
    report = crosscheck.compare(pd.Series(X, name="[red]flow"), block_size=25, quantile=0.9)
    assert report.passed
    assert report.complete
    assert report.counts["match"] == len(report.to_frame()) > 150
    assert set(report.versions["live"]) == {"R", "rpy2", "exdex", "evd"}
    assert "Series: [red]flow, n = 600" in str(report)
    row = report.to_frame().query("quantity == 'theta_sl.BB2018'").iloc[0]
    assert row["ours"] == pmlei.pml(X, 25, variance="exdex").theta


def test_gaps_and_groups_go_to_the_functions_that_take_them():
    require("evd")
    x = X.copy()
    x[[5, 200, 201]] = np.nan
    report = crosscheck.compare(x, groups=np.repeat([2001, 2002, 2003], 200))
    sizes = report.to_frame().groupby("reference")["n"].max()
    assert report.passed
    assert sizes[["exdex::spm", "exdex::iwls", "exdex::kgaps", "evd::exi"]].tolist() == [
        *(597, 597, 600, 600)
    ]
    assert sum("as one stretch" in note for note in report.notes) == 4
    assert np.isnan(x).sum() == 3


def test_the_lower_tail_takes_its_threshold_on_the_callers_scale():
    require("evd")
    report = crosscheck.compare(-X, tail="lower", threshold=-10)
    row = report.to_frame().query("quantity == 'exceedances'").iloc[0]
    assert report.passed
    assert row["theirs"] == (X > 10).sum()


@pytest.mark.parametrize("x", [[1, 3, 2, 5], np.minimum(X[:100], 1), np.arange(50)])
def test_awkward_data_give_no_mismatch(x):
    require("evd")
    report = crosscheck.compare(x)
    assert report.passed, report._failure()


@needs_shared
def test_real_series():
    require("exdex")
    assert crosscheck.compare(shared_series("newlyn")).passed
    years = shared_table("cheeseboro")["year"].to_numpy()[:2232]
    assert crosscheck.compare(shared_series("cheeseboro")[:2232], groups=years).passed


@pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")
@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("every", [100, 8])
def test_infinite_values_are_compared(tail, every):
    require("evd")
    x = X.copy()
    x[::every], x[3::every] = np.inf, -np.inf
    report = crosscheck.compare(x, tail=tail)
    assert report.passed, report._failure()
    assert report.counts["not checked"] == 0
    assert any("spm refuses infinite values" in note for note in report.notes)
    assert any("fpot was left out" in note for note in report.notes)


@pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_return_levels_are_compared_in_any_unit(unit):
    require("evd")
    rows = crosscheck.compare(unit * np.log(X), quantile=0.9).to_frame()
    rows = rows[rows["reference"] == "evd::fpot"]
    assert set(rows["verdict"]) == {"match"}
    period = 1 / (1 - np.exp(-1 / 100))
    fit = pmlei.return_levels(np.log(X), period, per_year=30, quantile=0.9, run_length=2)
    level = rows.query("quantity == 'estimate.rlevel'")["theirs"].item()
    assert level == pytest.approx(fit.return_levels[0], rel=1e-5)


def test_columns_are_compared_as_exdex_takes_them():
    require("exdex")
    columns = X.reshape(3, 200).T.copy()
    columns[150:, 1] = np.nan
    rows = crosscheck.compare(pmlei.Sample.from_columns(columns), threshold=8).to_frame()
    in_r = bridge.run(bridge.RCall("exdex::kgaps", columns, {"u": 8}), keep=["theta"])
    ours = rows.query("reference == 'exdex::kgaps' and quantity == 'theta'")["ours"].iloc[0]
    assert ours == pytest.approx(in_r.values[0], abs=1e-12)
    assert "mismatch" not in set(rows["verdict"])


def test_without_r_our_numbers_are_shown_and_nothing_passes(monkeypatch):
    hide_r(monkeypatch)
    report = crosscheck.compare(X)
    assert not report.passed
    assert set(report.to_frame()["verdict"]) == {"not available"}
    assert report.to_frame()["ours"].notna().all()
    assert "R is not on the PATH (for advice, run crosscheck.doctor())" in str(report)


def test_without_exdex_evd_is_still_compared(monkeypatch):
    require("evd")
    hide_package(monkeypatch, "exdex")
    report = crosscheck.compare(X)
    assert (report.passed, report.complete) == (True, False)
    assert (verdicts(report, "exdex"), verdicts(report, "evd")) == ({"not available"}, {"match"})


@pytest.fixture(scope="module")
def long_series():
    return as_sample(pmlei.models.ARMAX(0.5).simulate(500_000, rng=1))


@pytest.mark.parametrize(("time_limit", "is_cut"), [(60, True), (None, False)])
def test_the_warning_comes_before_exdex_is_called(monkeypatch, long_series, time_limit, is_cut):
    monkeypatch.setattr(bridge, "is_available", lambda package: True)
    monkeypatch.setattr(_compare, "run_cases", lambda *_, **__: pytest.fail("R was called"))
    # The suite turns warnings into errors, so the warning stops the comparison.
    with pytest.raises(crosscheck.SlowReferenceWarning, match=r"\d+ minutes for spm") as caught:
        crosscheck.compare(long_series, time_limit=time_limit)
    assert ("of 500,000 values" in str(caught.value)) == is_cut


def test_only_the_slow_references_get_a_shorter_series(monkeypatch, long_series):
    monkeypatch.setattr(bridge, "is_available", lambda package: True)
    cases, _ = _compare.plan(long_series, None, None, None, 60)
    sizes = {case.reference.name: case.series.values.size for case in cases}
    assert 20_000 < sizes["exdex::spm"] < 100_000
    assert sizes["exdex::kgaps"] == sizes["evd::exi"] == 500_000


def test_there_is_no_warning_of_an_absent_exdex(monkeypatch, long_series):
    hide_r(monkeypatch)
    assert _compare.plan(long_series, None, None, None, 60)[1] == []


def test_a_shortened_series_is_compared():
    require("exdex")
    with pytest.warns(crosscheck.SlowReferenceWarning, match="compared on the first"):
        report = crosscheck.compare(X, time_limit=0.003)
    assert report.passed, report._failure()
    assert "the start of x" in set(report.to_frame()["series"])


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([1.0] * 9, {}, "constant"),
        ([1, 2, 3], {}, "too short"),
        (X, {"block_size": 301}, "fewer than 2 blocks"),
        (X, {"block_size": 2.5}, "whole number"),
        (X, {"threshold": 1e9}, "no value lies beyond"),
        (X, {"threshold": 1, "quantile": 0.9}, "not both"),
        (X, {"quantile": 95}, "between 0 and 1"),
        (X, {"time_limit": 0}, "positive"),
    ],
)
def test_bad_input(x, options, message):
    with pytest.raises(pmlei.InputError, match=message):
        crosscheck.compare(x, **options)
