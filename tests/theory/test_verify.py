import numpy as np
import pytest
import sympy

import pmlei
import theory
from pmlei import InputError, models

SMALL = {"block_size": 256, "n_blocks": 128, "replicates": 60}


@pytest.mark.parametrize(
    ("law", "model"),
    [
        (theory.iid(), models.IID()),
        (theory.armax(0.5), models.ARMAX(0.5)),
        (theory.moving_maxima([2, 1]), models.MovingMaxima([2, 1])),
        (theory.squared_arch(0.5), models.SquaredARCH(0.5)),
        (theory.arch(0.7), models.ARCH(0.7)),
        (theory.clayton_markov(0.41), models.ClaytonMarkov(0.41)),
        pytest.param(theory.ar1(0.7, 2), models.AR1(0.7, 2), marks=pytest.mark.long),
        (theory.ar1(-0.7), models.AR1(-0.7)),
    ],
    ids=str,
)
def test_built_in_pairs_pass(law, model):
    report = theory.verify(law, model, **SMALL)
    assert report.passed, report


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.long) for n in (1, 2))])
def test_wrong_pairs_fail(seed):
    other_theta = theory.verify(theory.armax(0.5), models.ARMAX(0.3), rng=seed, **SMALL)
    assert not other_theta.to_frame()["passed"]["mean estimate"]
    same_theta = theory.verify(theory.armax(0.5), models.MovingMaxima([1, 1]), rng=seed, **SMALL)
    assert same_theta.to_frame()["passed"]["mean estimate"]
    assert not same_theta
    assert "FAILS" in str(same_theta)


def test_the_report_holds_what_was_simulated():
    series, calls = [], []

    def noise(n, rng):
        series.append(rng.random(n))
        return series[-1]

    report = theory.verify(theory.iid(), noise, progress=lambda *c: calls.append(c), **SMALL)
    fits = [pmlei.pml(x, 256, blocks="disjoint") for x in series]
    thetas, sigma2 = np.array([(fit.raw_theta, fit.sigma2) for fit in fits]).T
    frame = report.to_frame()
    assert frame["simulated"]["k × variance, disjoint"] == pytest.approx(128 * thetas.var(ddof=1))
    assert frame.loc["estimated variance, disjoint", "theory":"standard_error"].tolist() == (
        pytest.approx(
            [0.5, np.mean(thetas**4 * sigma2), np.std(thetas**4 * sigma2, ddof=1) / 60**0.5]
        )
    )
    assert calls[-1] == (60, 60)
    assert report.to_dict() == theory.verify(theory.iid(), noise, **SMALL).to_dict()
    assert report.plot().get_title() == "Passed: the law of iid against data from noise"


@pytest.mark.long
def test_variances_that_overshoot_on_their_way_to_the_limit_pass():
    report = theory.verify(theory.ar1(0.9, 3), models.AR1(0.9, 3), replicates=60)
    row = report.to_frame().loc["estimated variance, disjoint"]
    assert row["shorter_blocks"] < row["theory"] < row["simulated"] - 4 * row["standard_error"]
    assert report.passed


def test_short_blocks_decide_nothing():
    report = theory.verify(theory.armax(0.9), models.ARMAX(0.9), block_size=32, replicates=30)
    assert (report.verdict, report.passed, bool(report)) == ("inconclusive", False, False)
    assert "far from its limit" in report.notes[0]


@pytest.mark.parametrize(
    ("law", "model", "message"),
    [
        (theory.armax(sympy.Symbol("a")), models.IID(), "symbol a"),
        ("iid", theory.iid(), "must be a cluster law"),
        (theory.iid(), models.IID, "an instance"),
        (theory.iid(), np.ones(9), "must be a function"),
        (theory.iid(), lambda n, rng: rng.random(n - 1), "asked for 512"),
        (theory.iid(), lambda n, rng: np.arange(n) % 2, "same maximum"),
        (theory.iid(), lambda n, rng: np.random.default_rng(1).random(n), "same series"),
    ],
)
def test_bad_input(law, model, message):
    with pytest.raises(InputError, match=message):
        theory.verify(law, model, block_size=16, n_blocks=32, replicates=30)


@pytest.mark.parametrize(("block_size", "advice"), [(16, "block_size"), (2048, "replicates")])
def test_a_simulation_too_small_to_tell_does_not_pass_a_wrong_law(block_size, advice):
    sizes = {"block_size": block_size, "n_blocks": 32, "replicates": 30}
    report = theory.verify(theory.armax(0.5), models.ARMAX(0.4), **sizes)
    assert str(report).startswith("Inconclusive")
    assert advice in report.notes[0]


@pytest.mark.parametrize("theta", [0.45, pytest.param(0.55, marks=pytest.mark.long)])
def test_a_law_whose_theta_is_a_tenth_off_does_not_pass(theta):
    assert not theory.verify(theory.armax(1 - theta), models.ARMAX(0.5), **SMALL).passed
