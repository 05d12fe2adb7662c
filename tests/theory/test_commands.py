import subprocess
import sys

import pytest

import theory
from pmlei.models._names import MODELS
from tests.support.command import run

SMALL = ("--block-size", 128, "--n-blocks", 128, "--replicates", 40)
OPTIONS = {
    "iid": ("", 1),
    "armax": ("--alpha 1/2", 0.5),
    "moving-maxima": ("--weights 2,1", 2 / 3),
    "squared-arch": ("--lam 0.5", 0.7221),
    "arch": ("--lam 1/2", 0.8317),
    "clayton-markov": ("--v 0.41", 0.8002),
    "ar1": ("--phi -0.5 --tail-index 2", 15 / 16),
    "max-arma": ("--ar 0.5 --ma 2", 2 / 5),
    "arma": ("--ma -0.8,0.5 --tail-index 2", 0.867725),
    "garch": ("--alpha 0.05 --beta 0.8 --gamma 0.2 --tail lower", 0.4786),
    "logistic-markov": ("--r 1/2", 0.3287),
    "husler-reiss-markov": ("--lam 1/2", 0.280185),
    "student-markov": ("--rho 0.5 --df 3", 0.6561),
}


@pytest.mark.parametrize("name", MODELS)
def test_every_model_has_a_law(name):
    options, theta = OPTIONS[name]
    found = run("variance", name, *options.split(), "--standard-error", 0.001, "--json").json()
    assert found["theta"] == pytest.approx(theta, abs=0.004)


def test_exact_values_and_formulas():
    assert "3/16" in run("variance", "armax", "--alpha", "0.5").out
    assert "(alpha + 1)/(2*(1 - alpha)**2)" in run("variance", "armax").out
    assert r"\frac{\alpha + 1}{2" in run("variance", "armax", "--latex").out
    assert "Sum(" in run("variance", "armax", "--steps").out
    assert "0.27258872223978123767" in run("variance", "iid", "--digits", 20).out
    found = run("variance", "armax", "--json", "--latex", "--steps").json()
    assert (found["theta"], found["text"]["theta"]) == (None, "1 - alpha")
    assert r"\sum" in found["steps"]
    assert r"\theta &= 1 - \alpha" in found["latex"]


def test_verify_passes_and_plots(tmp_path):
    picture = tmp_path / "check.png"
    found = run("verify", "armax", "--alpha", "1/2", *SMALL, "--plot", picture, "--json").json()
    assert (found["passed"], len(found["checks"])) == (True, 5)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_verify_fails_on_other_data_and_shows_progress_on_a_terminal(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    outcome = run("verify", "armax", "--alpha", "1/2", "--model", "armax alpha=0.3", *SMALL)
    assert outcome.status == 1
    assert outcome.out.startswith("Failed")
    assert "200/200" in outcome.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("variance armax --alpha 1.5", "0 <= alpha < 1"),
        ("variance armax --alpha x+1", "must be a number"),
        ("variance armax --lam 0.5", "takes --alpha, not --lam"),
        ("variance arch", "needs a value for --lam"),
        ("variance egarch", "must be one of"),
        ("variance iid --route guess", "route must be"),
        ("variance moving-maxima --weights 1,-1", "negative"),
        ("verify armax", "needs a value for --alpha"),
        ("verify iid --replicates 3", "at least 30"),
        ("verify iid --plot check.txt", "picture format"),
        ("verify iid --model armax", "needs a value for alpha"),
    ],
)
def test_errors_are_one_line(line, message):
    outcome = run(*line.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


def test_the_commands_start_without_sympy():
    code = "import sys, theory._cli.variance, theory._cli.verify; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_every_public_name_loads():
    assert [getattr(theory, name).__name__ for name in dir(theory)] == sorted(theory.__all__)
    assert not hasattr(theory, "sympy")


def test_the_answer_comes_before_its_derivation():
    assert run("variance", "armax", "--steps").out.startswith("Asymptotic variance of pml")


def test_an_inconclusive_verdict_has_its_own_status():
    outcome = run("verify", "armax", "--alpha", "0.9", "--block-size", 32, "--replicates", 30)
    assert outcome.status == 3
    assert outcome.out.startswith("Inconclusive")
    assert "Use a larger --block-size" in " ".join(outcome.out.split())


def test_the_estimator_and_its_order_reach_the_library():
    found = run("variance", "iid", "--estimator", "root", "--p", 3, "--json").json()
    assert found == theory.asymptotic_variance(theory.iid(), estimator="root", p=3).to_dict()
