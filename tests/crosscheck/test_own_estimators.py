"""Users' estimators against R's functions and against baselines."""

import json
import math
from functools import partial

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import crosscheck
import pmlei
from crosscheck import RFunction, assert_agrees, compare_estimator, record_baseline
from tests.support.features import require
from tests.support.r_absent import hide_r

SPM = RFunction("exdex::spm", bias_adjust="none", constrain=False)


def sliding(x, b, *, extra=0, side="right", sign=-1):
    """The paper's estimate and standard error, with a place to plant each fault."""
    maxima = sliding_window_view(x, b + extra).max(axis=1)
    mean = b * (1 - np.searchsorted(np.sort(x), maxima, side).mean() / x.size)
    if mean == 0:
        return {"raw_theta_sl.BB2018": math.inf}
    gain = (3 - 4 * math.log(2)) * mean**2
    sigma2 = pmlei.pml(x, b, variance="exdex").sigma2 + gain + sign * gain
    se = math.sqrt(sigma2 / (x.size // b)) / mean**2 if sigma2 > 0 else math.nan
    return {"raw_theta_sl.BB2018": 1 / mean, "se_sl.BB2018": se}


def share_above(x, u):
    return np.mean(x[~np.isnan(x)] > u)


@pytest.fixture
def no_r(monkeypatch):
    hide_r(monkeypatch)


@pytest.fixture
def baseline(tmp_path):
    path = tmp_path / "baseline.json"
    record_baseline(sliding, path)
    return path


@pytest.mark.usefixtures("no_r")
@pytest.mark.parametrize("against", ["R", "baseline"])
@pytest.mark.parametrize(
    ("fault", "quantity"),
    [({"extra": 1}, "raw_theta_sl"), ({"side": "left"}, "raw_theta_sl"), ({"sign": 1}, "se_sl")],
    ids=["window off by one", "< for ≤", "the reversed sign of Section 4"],
)
def test_a_planted_fault_is_caught_on_the_smallest_series(against, fault, quantity, baseline):
    reference = SPM if against == "R" else baseline
    assert_agrees(sliding, reference)
    with pytest.raises(AssertionError) as caught:
        assert_agrees(partial(sliding, **fault), reference)
    message = str(caught.value)
    assert "Series: small-6, n = 6" in message
    assert f"x = {crosscheck.battery()['small-6'].values.tolist()}" in message
    assert any(quantity in line and "MISMATCH" in line for line in message.splitlines())
    assert len(message.splitlines()) < 20


def test_a_fault_that_only_ties_bring_out(tmp_path):
    def ranks(x, b, ties="max"):
        order = np.searchsorted(np.sort(x), x, "right") if ties else x.argsort().argsort() + 1
        return float(sliding_window_view(order, b).max(axis=1).mean())

    record_baseline(ranks, tmp_path / "ranks.json")
    with pytest.raises(AssertionError, match="Series: ties-small"):
        assert_agrees(partial(ranks, ties=None), tmp_path / "ranks.json")


@pytest.mark.usefixtures("no_r")
def test_a_fit_is_compared_by_its_theta_with_recorded_results():
    report = compare_estimator(partial(pmlei.runs, run_length=2), RFunction("evd::exi", r=2))
    assert report.passed
    assert set(report.to_frame().query("series != 'wti'")["source"]) == {"recorded"}


@pytest.mark.usefixtures("no_r")
def test_gaps_and_seasons_go_only_to_estimators_that_want_them():
    def names(estimator, **options):
        return set(compare_estimator(estimator, "exdex::kgaps", **options).to_frame()["series"])

    hard = {"seasons", "gaps-long", "seasons-gaps"}
    assert names(share_above) & hard == set()
    assert names(share_above, gaps=True) & hard == {"gaps-long"}
    assert names(pmlei.kgaps) & hard == {"seasons"}
    assert names(pmlei.kgaps, gaps=True) >= hard


@pytest.mark.usefixtures("no_r")
@pytest.mark.parametrize("reference", [RFunction("evd::exi", r=17), "stats::median"])
def test_the_assertion_fails_where_nothing_could_be_compared(reference):
    with pytest.raises(AssertionError, match=r"(?s)nothing was compared.*not on the PATH"):
        assert_agrees(share_above, reference)


def test_any_r_function_by_name():
    require("r")
    assert_agrees(
        lambda x: np.nanmedian(x), RFunction("stats::median", **{"na.rm": True}), gaps=True
    )
    upper = RFunction("stats::quantile", "90%", probs=[0.1, 0.9])
    assert_agrees(lambda x: np.quantile(x, 0.9), upper)
    assert not compare_estimator(lambda x: np.mean(x), "stats::median").passed


def test_an_r_function_in_a_script_gets_the_tuning_that_it_names(tmp_path):
    require("r")
    script = tmp_path / "mine.R"
    script.write_text(
        "f <- function(x, threshold, times) list(theta = times * mean(x > threshold))"
    )
    assert_agrees(share_above, RFunction("f", source=script, times=1))
    assert not compare_estimator(share_above, RFunction("f", source=script, times=2)).passed
    misnamed = compare_estimator(share_above, RFunction("f", "se", source=script, times=1))
    assert "no such quantity, only theta" in str(misnamed)
    unknown = compare_estimator(share_above, RFunction("g", source=script))
    assert set(unknown.to_frame()["verdict"]) == {"reference failed"}


@pytest.mark.usefixtures("no_r")
def test_the_quantity_may_be_given_by_name():
    reference = RFunction("exdex::kgaps", quantity="se")
    assert compare_estimator(lambda x, u: pmlei.kgaps(x, threshold=u), reference).counts["mismatch"]


@pytest.mark.usefixtures("no_r")
def test_a_dict_must_hold_the_quantity_asked_for():
    reference = RFunction("exdex::spm", "se_dj.BB2018", bias_adjust="none", constrain=False)
    with pytest.raises(AssertionError, match=r"gave no se_dj\.BB2018"):
        assert_agrees(sliding, reference)


def test_a_reference_that_fails_on_most_series_confirms_nothing(tmp_path):
    require("r")
    script = tmp_path / "fragile.R"
    script.write_text('share <- function(x, u) if (length(x) > 6) stop("a bug") else mean(x > u)')
    with pytest.raises(AssertionError, match=r"(?s)too little was compared.*a bug"):
        assert_agrees(share_above, RFunction("share", source=script))


def test_the_tolerance_is_the_callers(tmp_path):
    record_baseline(share_above, tmp_path / "b.json")

    def shifted(x, u):
        return share_above(x, u) + 1e-7

    assert not compare_estimator(shifted, tmp_path / "b.json").passed
    assert compare_estimator(shifted, tmp_path / "b.json", tolerance=1e-6).passed


def test_an_estimator_may_change_the_array_that_it_is_given(tmp_path):
    def sorts(x):
        first = x[0]
        x.sort()
        return first

    record_baseline(sorts, tmp_path / "b.json")
    assert_agrees(sorts, tmp_path / "b.json")


def refusing(below, error=ValueError):
    def estimator(x):
        if x.size < below:
            raise error("too short")
        return {"mean": x.mean(), "none": math.nan, "endless": -math.inf}

    return estimator


@pytest.mark.parametrize(
    ("now", "passes"),
    [
        (refusing(10), True),
        (refusing(8), False),
        (refusing(12), False),
        (refusing(10, TypeError), False),
        (lambda x: {"mean": refusing(10)(x)["mean"]}, False),
        (lambda x: refusing(10)(x) | {"none": 0.0}, False),
        (lambda x: refusing(10)(x) | {"new": 0.0}, False),
    ],
)
def test_any_change_from_a_baseline_is_a_mismatch(tmp_path, now, passes):
    record_baseline(refusing(10), tmp_path / "b.json")
    assert compare_estimator(now, tmp_path / "b.json").passed == passes


def test_a_baseline_keeps_a_fits_standard_error(tmp_path):
    record_baseline(partial(pmlei.pml, bias="none"), tmp_path / "b.json", gaps=True)
    other = partial(pmlei.pml, bias="none", variance="stable")
    rows = compare_estimator(other, tmp_path / "b.json").to_frame()
    assert set(rows.query("verdict == 'mismatch'")["quantity"]) == {"se"}
    assert "seasons-gaps" in set(rows["series"])


def test_a_baseline_is_strict_versioned_json_and_is_not_overwritten_unasked(baseline):
    before = baseline.read_text()
    content = json.loads(before, parse_constant=pytest.fail)
    assert (content["format"], content["version"]) == ("crosscheck baseline", 1)
    assert content["versions"]["pmlei"] == pmlei.__version__
    with pytest.raises(pmlei.InputError, match="overwrite=True"):
        record_baseline(share_above, baseline)
    with pytest.raises(pmlei.InputError, match=r"no number on any series \(TypeError"):
        record_baseline(lambda x: "text", baseline, overwrite=True)
    assert baseline.read_text() == before
    record_baseline(share_above, baseline, overwrite=True)
    assert_agrees(share_above, baseline)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2.*upgrade"),
        (lambda text: text[:500], "damaged"),
        (lambda text: text.replace('"block_size"', '"size"'), "damaged"),
        (lambda text: "[]", "not a crosscheck baseline"),
    ],
)
def test_a_bad_baseline_is_refused(baseline, spoil, message):
    baseline.write_text(spoil(baseline.read_text()))
    with pytest.raises(pmlei.InputError, match=message):
        compare_estimator(sliding, baseline)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: compare_estimator(lambda x, size: 1, SPM), "block_size"),
        (lambda: compare_estimator(3, SPM), "Python function"),
        (lambda: compare_estimator(sliding, 3), "RFunction or a baseline"),
        (lambda: compare_estimator(sliding, "absent.json"), "cannot read the baseline"),
        (lambda: compare_estimator(sliding, SPM, tolerance=-1), "negative"),
        (lambda: RFunction("evd::"), "name an R function"),
        (lambda: RFunction("exdex::spm", b=20), "each series brings its own"),
        (lambda: RFunction("exdex::confint.spm", interval_type="both"), "'norm', 'lik'"),
        (lambda: RFunction("f", source="absent.R"), "no R script"),
        (lambda: RFunction("f", option=print), "numbers, text"),
        (lambda: RFunction("f", option=[1, [2]]), "numbers, text"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(pmlei.InputError, match=message):
        call()
