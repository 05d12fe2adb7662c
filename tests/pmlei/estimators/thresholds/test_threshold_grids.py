"""`threshold_path` and `information_matrix_test`."""

import pickle

import numpy as np
import pandas as pd
import pytest

import pmlei

X = pmlei.models.ARMAX(0.5).simulate(5_000, rng=1)


def test_a_path_holds_the_separate_fits():
    path = pmlei.threshold_path(-X, [0.95, 0.9], method="dgaps", d=2, tail="lower")
    assert path.fits == tuple(pmlei.dgaps(-X, quantile=q, d=2, tail="lower") for q in (0.95, 0.9))
    frame = path.to_frame()
    assert frame["threshold"].tolist() == pytest.approx(np.quantile(-X, [0.05, 0.1]))
    assert path.plot().lines[0].get_ydata().tolist() == frame["theta"].tolist()[::-1]


def test_a_path_over_thresholds():
    frame = pmlei.threshold_path(X, thresholds=[10, 20], n_resamples=20).to_frame()
    assert frame["threshold"].tolist() == [10, 20]
    assert frame["theta"][1] == pmlei.intervals(X, threshold=20).theta


@pytest.mark.parametrize("n", [60, 500, 5_000])
def test_the_default_grid_leaves_enough_exceedances(n):
    frame = pmlei.threshold_path(X[:n], method="runs").to_frame()
    assert frame["quantile"].nunique() == 20
    assert frame["n_exceedances"].min() >= 15


@pytest.mark.parametrize("function", [pmlei.threshold_path, pmlei.information_matrix_test])
def test_quantiles_on_the_maximum_are_left_out_with_a_warning(function):
    capped = np.minimum(X, np.quantile(X, 0.97))
    with pytest.warns(pmlei.FewExceedancesWarning, match=r"quantile = 0\.98, 0\.99"):
        assert function(capped, [0.9, 0.98, 0.99]).values == (0.9,)
    with pytest.raises(pmlei.InputError, match="falls on the maximum"):
        function(capped, [0.98, 0.99])


def test_a_path_gives_each_warning_once():
    with pytest.warns(pmlei.FewExceedancesWarning, match="and 1 more") as caught:
        pmlei.threshold_path(X, [0.9, 0.9985, 0.999], method="runs")
    assert len(caught) == 1


def test_the_test_holds_its_size_under_the_model():
    """Exceedances laid out by the K-gaps model itself, at a rate low enough for it to hold."""
    rng, rejected = np.random.default_rng(1), []
    for _ in range(300):
        times = np.where(rng.random(1_000) < 0.5, 1, 1 + rng.geometric(0.5 / 200, 1_000))
        x = np.bincount(times.cumsum()).astype(float)
        rejected.append(pmlei.information_matrix_test(x, thresholds=[0.5], k=1).p_value < 0.05)
    assert np.mean(rejected) < 0.05 + 3 * 0.0126


def test_the_table_matches_the_arrays():
    test = pickle.loads(pickle.dumps(pmlei.information_matrix_test(X, [0.9, 0.95], d=[1, 2, 3])))
    row, fit = test.to_frame().iloc[5], pmlei.dgaps(X, quantile=0.95, d=3)
    assert row[["quantile", "d", "statistic"]].tolist() == [0.95, 3, test.statistic[1, 2]]
    assert row[["theta", "low", "high"]].tolist() == [fit.theta, *fit.confidence_interval()]
    assert test.theta[1, 2] == fit.theta
    assert f"{test.p_value[1, 2]:.3f}" in str(test).splitlines()[-1]


def test_an_estimate_of_zero_has_no_test_and_says_so():
    with pytest.warns(pmlei.PmleiWarning):
        test = pmlei.information_matrix_test(np.arange(100), [0.8], k=1, censored=False)
    assert np.isnan(test.statistic).all()
    assert "no test at 1 of the 1 points" in test.notes[-1]
    test.plot().figure.canvas.draw()


def test_plots():
    named = pd.Series(X, name="$x_")
    test = pmlei.information_matrix_test(named, [0.95, 0.9, 0.8], k=[1, 2])
    ax = test.plot(level=0.99)
    ax.figure.canvas.draw()
    assert ax.lines[1].get_ydata().tolist() == test.statistic[::-1, 1].tolist()
    assert ax.lines[2].get_ydata()[0] == pytest.approx(6.6349, abs=1e-4)
    assert test.plot(y="theta").lines[0].get_ydata().tolist() == test.theta[::-1, 0].tolist()
    single = pmlei.information_matrix_test(X, [0.9]).plot(y="theta")
    assert (single.get_xlabel(), single.lines[0].get_xdata().tolist()) == ("K", [1, 2, 3, 4, 5])


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (pmlei.threshold_path, {"method": "pml"}, "method must be one of 'intervals'"),
        (pmlei.threshold_path, {"quantiles": 0.9}, "quantiles must be a non-empty sequence"),
        (pmlei.threshold_path, {"quantiles": [0.9, 1]}, "strictly between 0 and 1"),
        (pmlei.threshold_path, {"quantiles": [0.9], "thresholds": [1]}, "not both"),
        (pmlei.information_matrix_test, {"k": 1, "d": 1}, "not both"),
        (pmlei.information_matrix_test, {"k": []}, "k must be a non-empty sequence"),
    ],
)
def test_bad_options(function, options, message):
    with pytest.raises(pmlei.InputError, match=message):
        function(X, **options)
