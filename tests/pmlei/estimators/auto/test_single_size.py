import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pmlei
from pmlei import estimate, models
from pmlei._estimators.auto import single_size
from tests.support.command import run

X = models.ARMAX(0.5).simulate(8192, rng=1)


def northrop(x, b, **options):
    return pmlei.pml(x, b, variant="northrop", bias="leave-out", variance="stable", **options)


def test_a_block_size_gives_northrops_estimate():
    fit, expected = estimate(X, block_size=50), northrop(X, 50)
    assert (fit.theta, fit.se) == (expected.theta, expected.se)
    assert (fit.block_size, fit.block_sizes, fit.horizon) == (50, (50,), None)
    for method in ("log", "normal", "likelihood"):
        assert fit.confidence_interval(method=method) == expected.confidence_interval(method=method)


def test_only_a_plot_computes_the_path(monkeypatch):
    sizes = []

    def counted(series, size, **options):
        sizes.append(size)
        return pmlei.pml(series, size, **options)

    monkeypatch.setattr(single_size, "pml", counted)
    fit = estimate(X, 50)
    assert sizes == [50]
    fit.plot()
    assert sizes[1:] == [6, 12, 25, 50, 100, 200, 400, 800]
    sizes.clear()
    estimate(X, 16).plot()
    assert sizes[1:] == [4, 8, 16, 32, 64, 128, 256, 512]


@pytest.mark.parametrize("option", ["block_size", "horizon"])
def test_the_plot_is_of_the_data_as_they_were(option):
    x = X.copy()
    fit = estimate(x, **{option: 50})
    x.sort()
    ax = pickle.loads(pickle.dumps(fit)).plot()
    sizes, thetas = ax.lines[0].get_data()
    assert thetas.tolist() == [northrop(X, int(b)).theta for b in sizes]
    (mark,) = (line for line in ax.lines if line.get_label().startswith("reported"))
    assert mark.get_xydata().tolist() == [[50, fit.theta]]
    assert ax.get_xlabel() == option.replace("_", " ")
    ax.figure.savefig(io.BytesIO())


def test_a_horizon_has_the_same_estimate_and_a_wider_interval():
    fit, plain = estimate(X, horizon=256), estimate(X, 256)
    assert (fit.theta, fit.horizon, fit.block_size) == (plain.theta, 256, 256)
    assert plain.se < fit.se < 2 * plain.se
    assert "horizon         256 time steps" in str(fit)


def test_a_horizon_may_be_a_duration(tmp_path):
    daily = pd.Series(X, index=pd.date_range("1990-01-01", periods=X.size, name="date"), name="x")
    expected = estimate(X, horizon=365)
    assert estimate(daily, horizon="365D").se == expected.se
    daily.to_csv(tmp_path / "x.csv")
    record = json.loads(run("estimate", tmp_path / "x.csv", "--horizon", "365D", "--json").out)
    assert (record["horizon"], record["se"]) == (365, pytest.approx(expected.se))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizon": 50, "block_size": 50}, "either block_size or horizon"),
        ({"horizon": 1}, "horizon must be"),
        ({"horizon": "365D"}, "horizon .* needs dated data"),
        ({"horizon": 5000}, "^horizon 5000 leaves fewer than 2 blocks"),
        ({"horizon": 365, "groups": np.arange(X.size) // 92}, "^horizon 365 is longer than every"),
    ],
)
def test_a_bad_horizon_is_named(options, message):
    with pytest.raises(pmlei.InputError, match=message):
        estimate(X, **options)


def test_the_interval_at_a_horizon_suits_persistent_volatility():
    model, rng, runs = models.GARCH(0.1, 0.89), np.random.default_rng(1), 400
    theta = northrop(model.simulate(2**23, rng=rng), 256).theta
    fits = [estimate(model.simulate(8192, rng=rng), horizon=256) for _ in range(runs)]
    covered = sum(low <= theta <= high for low, high in (f.confidence_interval() for f in fits))
    assert stats.binomtest(covered, runs, 0.92, alternative="less").pvalue > 0.001
    error = np.sqrt(np.mean([np.log(fit.theta / theta) ** 2 for fit in fits]))
    assert 0.8 < np.mean([fit.se / fit.theta for fit in fits]) / error < 1.4
