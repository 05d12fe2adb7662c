"""Thresholds, tails, gaps and edge cases, for every threshold estimator."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pmlei
from pmlei._estimators.registry import METHODS
from pmlei.base import as_sample

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")

NAMES = [name for name, method in METHODS.items() if method.tuning.name == "threshold"]
every = pytest.mark.parametrize("function", [METHODS[name].function for name in NAMES], ids=NAMES)
X = pmlei.models.ARMAX(0.5).simulate(3_000, rng=1)


def thetas(positions, n=40, **options):
    x = np.isin(np.arange(n), positions).astype(float)
    with pytest.warns(pmlei.PmleiWarning):
        return {name: METHODS[name].function(x, threshold=0.5, **options).theta for name in NAMES}


def test_one_exceedance_is_one_cluster():
    assert thetas([4]) == dict.fromkeys(NAMES, 1)


@pytest.mark.parametrize("positions", [[4, 19], [4, 14, 24, 34]])
def test_no_two_adjacent(positions):
    assert thetas(positions) == dict.fromkeys(NAMES, 1)


@pytest.mark.parametrize("size", [2, 3, 15])
def test_all_in_one_run(size):
    found = thetas(range(4, 4 + size))
    assert (found["suveges"], found["iwls"], found["runs"]) == (0, 0, 1 / size)
    assert found["intervals"] == 1  # The formula's value, and evd's.
    assert 0 < found["kgaps"] < 0.6
    assert 0 < found["dgaps"] < 0.6


def test_many_exceedances_in_few_clusters_are_warned_of():
    x = np.isin(np.arange(100), [*range(40), 90]).astype(float)
    with pytest.warns(pmlei.FewExceedancesWarning, match="fewer than 5 clusters"):
        assert pmlei.intervals(x, threshold=0.5).se > 0


@every
def test_no_exceedance_names_its_cause(function):
    with pytest.raises(
        pmlei.InputError, match=r"strictly above the threshold 3 \(the maximum is 3"
    ):
        function([1, 2, 3, 3], threshold=3)
    with pytest.raises(pmlei.InputError, match=r"quantile 0\.9 falls on the maximum"):
        function([1, 2, 3, 3], quantile=0.9)
    with pytest.raises(
        pmlei.InputError, match=r"strictly below the threshold 1 \(the minimum is 1"
    ):
        function([1, 2, 3, 3], threshold=1, tail="lower")


@every
def test_values_tied_with_the_threshold_do_not_exceed_it(function):
    x = np.floor(np.log(X))
    assert function(x, threshold=2).n_exceedances == np.sum(x > 2)
    assert function(x, threshold=2).theta == function(x, threshold=2.5).theta
    with pytest.warns(pmlei.TiesWarning, match="falls among tied values"):
        function(x, quantile=np.mean(x < 2) + 0.001)


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from([0, 0, 1, 2, 3, np.nan]), min_size=2, max_size=30),
    st.sampled_from([*NAMES, "rsf", "robert"]),
    st.integers(0, 5),
    st.sampled_from([0, 1, 3, 1e9]),
)
def test_tiny_series_never_crash_or_give_a_bare_nan(x, name, split, limit):
    tuning = {"threshold": 1} if name in NAMES else {"block_size": 2 + split % 2}
    if name in ("kgaps", "dgaps"):
        tuning |= {name[0]: limit, "information": ["observed", "expected", "profile"][split % 3]}
    if name in ("intervals", "iwls", "robert"):
        tuning["n_resamples"] = 20
    try:
        fit = METHODS[name].function(x, groups=np.arange(len(x)) < 2 * split, **tuning)
    except pmlei.InputError:
        assume(False)
    assert 0 <= fit.theta <= 1
    if math.isnan(fit.se):
        assert any("no standard error" in note for note in fit.notes)
    else:
        low, high = fit.confidence_interval()
        assert 0 <= low <= fit.theta <= high <= 1
    json.dumps(fit.to_dict(), allow_nan=False)
    assert f"{fit.theta:.4f}" in str(fit)


@every
def test_lower_tail_is_on_the_callers_scale(function):
    upper, lower = function(X, quantile=0.95), function(-X, quantile=0.95, tail="lower")
    assert lower.threshold == -upper.threshold == pytest.approx(np.quantile(-X, 0.05))
    assert lower.n_exceedances == 150
    assert lower.theta == upper.theta == function(-X, threshold=lower.threshold, tail="lower").theta


@every
@pytest.mark.parametrize("missing", ["gap", "drop"])
def test_a_varying_threshold_follows_the_callers_rows(function, missing):
    rng = np.random.default_rng(2)
    trend = np.linspace(0, 0.1, X.size)
    days = pd.date_range("2000-01-01", periods=X.size)
    table = pd.DataFrame({"x": X + trend, "u": 10 + trend + rng.choice([0, 20], X.size)}, days)
    table = table.drop(days[100:110]).iloc[::-1]
    table.iloc[500:503] = np.nan
    fit = function(table["x"], threshold=table["u"], missing=missing)
    assert fit.threshold is None
    assert fit.theta == function(table["x"] - table["u"], threshold=0, missing=missing).theta


@every
def test_groups_are_independent_so_their_order_is_immaterial(function):
    x = X.copy()
    x[299::300] = x[::300] = 1e9
    blocks, groups = x.reshape(10, 300), np.repeat(np.arange(10), 300)
    shuffled = blocks[[3, 1, 4, 0, 5, 9, 2, 6, 8, 7]].ravel()
    fit = function(x, threshold=20, groups=groups)
    assert fit.theta == pytest.approx(function(shuffled, threshold=20, groups=groups).theta)
    assert fit.theta != function(x, threshold=20).theta
    with_gaps = np.pad(blocks, [(0, 0), (0, 50)], constant_values=np.nan).ravel()
    assert function(with_gaps, threshold=20).theta == pytest.approx(fit.theta)


def test_scattered_gaps_are_bridged_with_a_note_where_cutting_would_bias():
    x = pmlei.models.ARMAX(0.5).simulate(200_000, rng=3)
    x[np.random.default_rng(3).random(x.size) < 0.02] = np.nan
    bridged, cut = pmlei.kgaps(x, quantile=0.98), pmlei.kgaps(x, quantile=0.98, longest_gap=0)
    assert bridged.theta == pytest.approx(0.5, abs=0.025)
    assert any("scattered" in note for note in bridged.notes)
    assert cut.theta > 0.5 + 0.025
    assert any("Stretches without an exceedance" in note for note in cut.notes)


def test_a_shared_series_gives_what_separate_calls_do():
    series, varying = as_sample(X), np.linspace(5, 50, X.size)
    same = {"threshold": np.quantile(X, 0.9)}
    calls = [{"quantile": 0.9}, {"quantile": 0.9}, same, same, {"threshold": varying}]
    for arguments in [*calls, {"threshold": 2 * varying}, {"threshold": 7}, {"quantile": 0.9}]:
        for function in (pmlei.intervals, pmlei.kgaps, pmlei.runs):
            assert function(series, **arguments) == function(X, **arguments)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("runs", {"threshold": 1, "quantile": 0.9}, "not both"),
        ("runs", {"quantile": 95}, "strictly between 0 and 1"),
        ("runs", {"threshold": np.nan}, "threshold must be a finite number"),
        ("runs", {"threshold": "9"}, "threshold must be a finite number"),
        ("runs", {"threshold": [1, 2]}, "one for each of the 3000 values, got 2"),
        ("runs", {"threshold": np.where(np.arange(3000) == 7, np.nan, 9)}, "at position 7"),
        ("runs", {"threshold": pd.Series(X, np.arange(1, 3001))}, "different indexes"),
        ("runs", {"threshold": 9, "run_length": 0}, "run_length must be at least 1"),
        ("runs", {"threshold": 9, "lower_threshold": 10}, "cannot be above threshold"),
        ("runs", {"threshold": 9, "lower_run_length": 0}, "lower_run_length must be at least 1"),
        ("kgaps", {"threshold": 9, "k": -1}, "k must be at least 0"),
        ("dgaps", {"threshold": 9, "d": None}, "d must be a finite number"),
        ("kgaps", {"threshold": 9, "censored": 1}, "censored must be True or False"),
        ("kgaps", {"threshold": 9, "information": "fisher"}, "information must be one of"),
        ("kgaps", {"threshold": 9, "longest_gap": -1}, "longest_gap must be at least 0"),
        ("iwls", {"threshold": 9, "max_iterations": 1}, "max_iterations must be at least 2"),
        ("intervals", {"threshold": 9, "n_resamples": 1}, "n_resamples must be at least 2"),
        ("intervals", {"threshold": 9, "rng": -1}, "rng must be"),
    ],
)
def test_bad_options(name, options, message):
    with pytest.raises(pmlei.InputError, match=message):
        METHODS[name].function(pd.Series(X), **options)


@pytest.mark.parametrize("slip", [{"quantile": 0.05}, {"threshold": 2}])
def test_a_lower_tail_threshold_at_the_wrong_end_is_warned_of(slip):
    returns = np.random.default_rng(1).normal(size=1000)
    with pytest.warns(pmlei.PmleiWarning, match="of the values are exceedances"):
        pmlei.runs(returns, tail="lower", **slip)


def test_iwls_explains_a_standard_error_of_zero():
    fit = pmlei.iwls([0, 0, 1] * 30, threshold=0.5, n_resamples=20)
    assert (fit.theta, fit.se) == (1, 0)
    assert "bound of 1" in " ".join(fit.notes)
