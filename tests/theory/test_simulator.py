"""`from_simulator` and `finite_blocks`."""

import json
import math

import numpy as np
import pytest

import pmlei
import theory
from pmlei import InputError, models
from tests.support.cluster_laws import assert_within_bounds, truth_of
from tests.support.command import run
from theory import asymptotic_variance, finite_blocks, from_simulator

SMALL = {"longest_block": 1024, "n_blocks": 256, "replicates": 24}


def pairs(n, rng):
    """Large values come in pairs, and small ones singly."""
    shocks = rng.random(n + 1)
    return np.maximum(shocks[1:], shocks[:-1])


@pytest.mark.parametrize("estimator", ["pml", "cfg"])
def test_a_settled_limit_lies_within_its_bounds(estimator):
    calls = []
    found = asymptotic_variance(
        from_simulator(pairs, **SMALL), estimator=estimator, progress=lambda *c: calls.append(c)
    )
    exact = asymptotic_variance(theory.moving_maxima([1, 1]), estimator=estimator)
    assert found.settled
    assert_within_bounds(found, truth_of(exact))
    assert found.errors["theta"] < 0.04
    assert found.errors["disjoint"] < 0.3 * found.disjoint
    # E[ζ₁²], on which the variance of rsf rests.
    assert found._square == pytest.approx(4, rel=0.1)
    assert calls[-1] == (24, 24)
    assert found.to_frame().index.tolist() == [16, 64, 256, 1024]
    assert found.plot().get_title() == "pairs: settled"


def test_a_settled_limit_is_rid_of_the_bias_from_cut_clusters():
    found = asymptotic_variance(from_simulator(models.ARMAX(0.9), **SMALL))
    assert abs(found.theta - 0.1) < 4 * found.standard_errors["theta"] < 1.9 / found.block_size


def test_a_settled_limit_allows_for_drift_too_slow_to_see():
    found = asymptotic_variance(from_simulator(models.ARCH(0.5), **SMALL))
    assert found.settled
    assert found.standard_errors["theta"] < 0.8317 - found.theta <= found.errors["theta"]


def test_the_tail_is_taken_from_the_series():
    law = from_simulator(lambda n, rng: -pairs(n, rng), **SMALL)
    found = asymptotic_variance(law, tail="lower")
    assert abs(found.theta - 0.5) <= found.errors["theta"] < 0.04


@pytest.mark.parametrize("model", [models.GARCH(0.1, 0.85), models.AR1(0.8, 200)], ids=str)
def test_values_that_drift_get_no_limit(model):
    with pytest.warns(theory.PrecisionWarning, match="not settled"):
        found = asymptotic_variance(from_simulator(model, **SMALL))
    assert not found.settled
    assert found.theta + found.errors["theta"] >= 1
    assert found.errors["sliding"] == math.inf
    assert "no limit found" in str(found)
    assert "±" not in str(found)
    assert "not settled" in repr(found)
    assert "not settled" in found.latex()
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["settled"] is False


def test_a_law_that_has_not_settled_passes_on_no_data():
    law = from_simulator(models.GARCH(0.1, 0.85), longest_block=1024, replicates=16)
    with pytest.warns(theory.PrecisionWarning):
        report = theory.verify(law, models.ARMAX(0.33), block_size=128, replicates=30)
    assert report.verdict == "inconclusive"


def test_theta_b_of_a_max_stable_series_has_its_closed_form():
    """b (1 - F(M)) is b times a Beta(1, 1 + (b - 1) θ) variable."""
    found = finite_blocks(models.ARMAX(0.75), block_sizes=[2, 16, 128], n_values=2**21)
    b, frame = np.array(found.block_sizes), found.to_frame()
    assert (np.abs(found.theta_b - (2 + (b - 1) / 4) / b) < 4 * frame["theta_b_se"]).all()
    assert (found.theta, found.mse, found.best_block_size) == (0.25, None, None)


def test_blocks_of_garch_see_far_less_than_its_limit():
    found = finite_blocks(models.GARCH(0.1, 0.85), block_sizes=[1024], n_values=2**23)
    assert found.theta == pytest.approx(0.8288, abs=0.004)
    assert abs(found.theta_b[0] - 0.674) < 4 * found.to_frame()["theta_b_se"][1024] < 0.04


def test_bias_and_mse_are_those_of_pml_on_the_series_drawn():
    series = []

    def recorded(n, rng):
        series.append(pairs(n, rng))
        return series[-1]

    sizes = [4, 16, 64, 256]
    found = finite_blocks(
        recorded, 2000, block_sizes=sizes, blocks="disjoint", theta=0.5, n_values=1, replicates=50
    )
    with pmlei.base.notes_only():
        fits = [[pmlei.pml(x, b, blocks="disjoint").theta for b in sizes] for x in series[-50:]]
    errors = np.array(fits) - 0.5
    assert found.bias == pytest.approx(errors.mean(axis=0))
    assert found.mse == pytest.approx((errors**2).mean(axis=0))
    assert found.best_block_size == sizes[(errors**2).mean(axis=0).argmin()] == 64
    assert "64 for n = 2,000" in str(found)
    assert len(found.plot().figure.axes) == 2


def test_without_a_limit_there_is_no_best_block_size():
    law = from_simulator(models.AR1(0.8, 200), longest_block=1024, replicates=16)
    with pytest.warns(theory.PrecisionWarning, match="does not settle"):
        found = finite_blocks(law, 500, n_values=1, replicates=30)
    assert (found.theta, found.bias, found.best_block_size) == (None, None, None)


def test_the_command_gives_the_best_block_size(tmp_path, monkeypatch):
    monkeypatch.setitem(finite_blocks.__kwdefaults__, "n_values", 2**18)
    picture = tmp_path / "blocks.png"
    options = ("--alpha", "1/2", "--tail", "lower", "-n", 512, "--plot", picture, "--json")
    found = run("variance", "armax", *options).json()
    assert found["finite_blocks"] == finite_blocks(models.ARMAX(0.5), 512, tail="lower").to_dict()
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: from_simulator(np.ones(9)), "must be a function"),
        (lambda: from_simulator(pairs, longest_block=100), "at least 1024"),
        (lambda: asymptotic_variance(from_simulator(lambda n, rng: [1, 2] * 9)), "returned 18"),
        (lambda: theory.limit_covariance(from_simulator(pairs)), "tail chain"),
        (lambda: finite_blocks(theory.armax(0.5)), "holds only the limit"),
        (lambda: finite_blocks(pairs, 100, block_sizes=[50]), "must leave 4 blocks"),
        (lambda: finite_blocks(pairs, 100, theta=2), "must lie in"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("model", "cancels"),
    [(models.ARMA([0.5, 0.3], tail_index=2), True), (models.ARMAX(0.5), False)],
)
def test_a_best_size_that_rests_on_cancelling_biases_says_so(model, cancels):
    found = finite_blocks(model, 2000, n_values=2**19, replicates=50)
    assert ("Two biases cancel" in " ".join(found.notes)) == cancels
