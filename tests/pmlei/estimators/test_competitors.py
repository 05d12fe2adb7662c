"""What all the competing estimators owe: the right θ, an honest error, a self-contained result."""

import pickle

import numpy as np
import pytest

import pmlei
from pmlei._estimators.registry import METHODS
from pmlei.base import as_sample

NAMES = [name for name in METHODS if name not in ("estimate", "pml")]
BOOTSTRAPPED = ["robert", "intervals", "iwls"]
ARMAX = pmlei.models.ARMAX(0.5)


def fit(name, x, block_size=100, **options):
    method = METHODS[name]
    blocks = method.tuning.name == "block_size"
    tuning = {"block_size": block_size} if blocks else {"quantile": 1 - 1 / block_size}
    return method.function(x, **tuning, **options)


def test_the_registry_holds_the_public_functions():
    assert all(method.function is getattr(pmlei, name) for name, method in METHODS.items())
    assert [fit(name, ARMAX.simulate(5_000, rng=1)).method for name in METHODS] == list(METHODS)


@pytest.mark.parametrize("theta", [0.25, 0.5, 0.75, 1])
def test_each_recovers_theta_on_a_long_series(theta):
    series = as_sample(pmlei.models.ARMAX(1 - theta).simulate(2_000_000, rng=1))
    # With 5,000 blocks or exceedances, no standard deviation is above 0.015.
    found = {name: fit(name, series, 400).theta for name in NAMES}
    assert found == pytest.approx(dict.fromkeys(NAMES, theta), abs=0.045)


@pytest.mark.parametrize("name", NAMES)
def test_the_standard_error_matches_the_spread(name):
    options = {"n_resamples": 30} if name in BOOTSTRAPPED else {}
    if name in ("suveges", "kgaps", "dgaps"):
        options["information"] = "profile"
    fits = [fit(name, ARMAX.simulate(20_000, rng=seed), 50, **options) for seed in range(300)]
    # A standard deviation over 300 replicates has a relative error of 4%.
    spread = np.std([each.theta for each in fits])
    assert np.mean([each.se for each in fits]) == pytest.approx(spread, rel=0.15)


def test_gaps_and_seasons_move_the_mean_little():
    rng, n = np.random.default_rng(1), 18_000
    shifts = []
    for _ in range(60):
        x = ARMAX.simulate(n, rng=rng)
        forms = [
            as_sample(x),
            as_sample(np.where(rng.random(n) < 0.02, np.nan, x)),
            as_sample(np.where(np.arange(n) % 1_800 < 360, np.nan, x)),
            as_sample(x, groups=np.arange(n) // 600),
        ]
        thetas = np.array([[fit(name, form, 50).theta for name in NAMES] for form in forms])
        shifts.append(thetas[1:] - thetas[0])
    assert np.abs(np.mean(shifts, axis=0)).max() < 0.02


@pytest.mark.parametrize("name", NAMES)
def test_results_pickle_and_keep_nothing_of_the_callers_array(name):
    x = ARMAX.simulate(5_000, rng=1)
    expected = fit(name, x.copy()).to_dict()
    result = fit(name, x)
    x[:] = 0
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict() == expected


@pytest.mark.parametrize("name", BOOTSTRAPPED)
def test_the_bootstrap_waits_until_asked(name):
    # So many resamples could not even be allocated.
    result = fit(name, ARMAX.simulate(5_000, rng=1), n_resamples=10**15)
    assert 0 < result.theta < 1
    with pytest.raises(MemoryError):
        result.confidence_interval()


@pytest.mark.parametrize("name", BOOTSTRAPPED)
def test_the_bootstrap_is_seeded_at_the_call(name):
    x, rng = ARMAX.simulate(5_000, rng=1), np.random.default_rng(5)

    def bootstrapped(**options):
        return fit(name, x, n_resamples=50, **options)

    assert bootstrapped().se == bootstrapped().se != bootstrapped(rng=1).se
    assert bootstrapped(rng=None).se != bootstrapped(rng=None).se
    waiting = bootstrapped(rng=rng)
    rng.random(10)
    assert waiting.se == bootstrapped(rng=np.random.default_rng(5)).se
    low, high = waiting.confidence_interval(0.9, method="percentile")
    assert high - low == pytest.approx(2 * 1.645 * waiting.se, rel=0.3)
