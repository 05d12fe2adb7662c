import numpy as np
import pytest

from pmlei import models
from tests.support.command import run


def test_writes_the_series_that_python_gives(tmp_path):
    expected = models.ARMAX(0.5).simulate(20, rng=1)
    command = ("simulate", "armax", "--alpha", "1/2", "-n", 20, "--seed", 1)
    assert run(*command).out.split() == ["x", *map(repr, expected.tolist())]
    assert run(*command, "-o", tmp_path / "x.csv").out == ""
    assert np.array_equal(np.loadtxt(tmp_path / "x.csv", skiprows=1), expected)
    assert run(*command, "--json").json()["x"] == expected.tolist()


def test_weights_and_negative_parameters():
    assert run("simulate", "moving_maxima", "--weights", "3,1", "--json").json()["theta"] == 0.75
    assert run("simulate", "ar1", "--phi", "-0.5", "--json").json()["theta"] == 0.75


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["egarch"], "must be one of 'ar1', 'arch'"),
        (["armax"], "needs a value for --alpha"),
        (["armax", "--alpha", "0.5", "--lam", "0.5"], "takes --alpha, not --lam"),
        (["armax", "--alpha", "half"], "such as 0.5 or 1/2"),
        (["armax", "--alpha", "1e999999999"], "such as 0.5 or 1/2"),
        (["armax", "--alpha", "3/2"], "alpha < 1"),
        (["iid", "-o", "no/such/folder.csv"], "cannot write"),
    ],
)
def test_mistakes_get_one_line(arguments, cause):
    outcome = run("simulate", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert outcome.err.count("\n") == 1


def test_a_repeated_flag_adds_to_its_list():
    common = "simulate", "arma", "-n", "5", "--seed", "1"
    joined = run(*common, "--ar", "0.5,0.3")
    assert joined.status == 0
    assert run(*common, "--ar", "0.5", "--ar", "0.3").out == joined.out
