"""GARCH, ARMA, max-ARMA and the copula chains, each held against its definition."""

import numpy as np
import pytest
from scipy import stats

import pmlei
from pmlei import models
from pmlei._kernels.recursions import max_filter
from tests.support.command import run

LEVEL = 0.001


@pytest.mark.parametrize("df", [None, 5])
def test_garch_residuals_have_the_law_of_the_noise(df):
    x = models.GARCH(0.05, 0.7, 0.3, df).simulate(20_000, rng=1)
    variance, residuals = 1.0, []
    for value in x:
        residuals.append(value / variance**0.5)
        variance = 1 + (0.05 + 0.3 * (value < 0)) * value**2 + 0.7 * variance
    z = np.array(residuals[200:])
    noise = stats.norm() if df is None else stats.t(df, scale=(1 - 2 / df) ** 0.5)
    assert stats.kstest(z, noise.cdf).pvalue > LEVEL
    # Leverage on the wrong side would leave its trace in the next residual.
    assert stats.spearmanr(z[:-1], np.abs(z[1:])).pvalue > LEVEL


def test_arma_residuals_are_independent_student_variables():
    x = models.ARMA([0.5, -0.3], [-0.6], 3).simulate(5000, rng=2)
    z = [0.0]
    for t in range(2, x.size):
        z.append(x[t] - 0.5 * x[t - 1] + 0.3 * x[t - 2] + 0.6 * z[-1])
    assert stats.kstest(z[100:], stats.t(3).cdf).pvalue > LEVEL
    assert stats.spearmanr(z[100:-1], z[101:]).pvalue > LEVEL


def test_impulse_responses():
    assert models.ARMA([0.5], [-2]).impulse_response()[:4] == pytest.approx(
        [1, -1.5, -0.75, -3 / 8]
    )
    response = models.MaxARMA([0.5, 0.6], [2]).impulse_response()
    assert response[:5] == pytest.approx([1, 2, 1, 1.2, 0.6])


def test_the_max_filter_is_its_recursion():
    ar, ma, shocks = [0.5, 0.6], [0.2, 2, 0.9], 1 / np.random.default_rng(1).exponential(size=300)
    x = []
    for t, shock in enumerate(shocks):
        past = [*zip(ar, x[::-1], strict=False), *zip(ma, shocks[:t][::-1], strict=False)]
        x.append(max([shock, *(weight * value for weight, value in past)]))
    assert max_filter(np.array(ar), np.array(ma), shocks).tolist() == x


def test_the_logistic_chain_is_independent_at_one():
    x = models.LogisticMarkov(1).simulate(5000, rng=1)
    assert stats.kstest(1 / x, "expon").pvalue > LEVEL
    assert stats.spearmanr(x[:-1], x[1:]).pvalue > LEVEL


def logistic(x, y, r=0.4):
    return np.exp(-((x ** (-1 / r) + y ** (-1 / r)) ** r))


def husler_reiss(x, y, lam=0.7):
    shift = np.log(y / x) / (2 * lam)
    return np.exp(-stats.norm.cdf(lam + shift) / x - stats.norm.cdf(lam - shift) / y)


def student(x, y):
    law = stats.multivariate_t(shape=[[1, -0.5], [-0.5, 1]], df=3)
    return law.cdf([x, y], maxpts=20_000, random_state=0)


@pytest.mark.parametrize(
    ("model", "joint"),
    [
        (models.LogisticMarkov(0.4), logistic),
        (models.HuslerReissMarkov(0.7), husler_reiss),
        (models.StudentMarkov(-0.5, 3), student),
    ],
    ids=["logistic", "Hüsler-Reiss", "Student"],
)
def test_neighbours_have_the_stated_joint_law(model, joint):
    x = model.simulate(1_000_000, rng=3)
    before, after = x[:-1:50], x[1::50]
    for u, v in [(0.4, 0.4), (0.7, 3), (3, 0.7), (2, 2), (12, 12)]:
        count = np.sum((before <= u) & (after <= v))
        assert stats.binomtest(count, before.size, joint(u, v)).pvalue > LEVEL


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: models.GARCH(0.2, 0.9), "no stationary solution"),
        (lambda: models.GARCH(0, 1), "no stationary solution"),
        (lambda: models.GARCH(0.1, 0.85, gamma=0.3), "no stationary solution"),
        (lambda: models.GARCH(3.57, 0), "no stationary solution"),
        (lambda: models.GARCH(0.1, 0.8, gamma=-0.2), r"alpha \+ gamma"),
        (lambda: models.GARCH(0.1, 0.8, df=2), "df > 2"),
        (lambda: models.ARMA([0.5, 0.5]), "no stationary solution"),
        (lambda: models.ARMA([2, -1]), "no stationary solution"),
        (lambda: models.ARMA([-1.2]), "no stationary solution"),
        (lambda: models.ARMA("0.5"), "sequence of numbers"),
        (lambda: models.MaxARMA([1]), "ar < 1"),
        (lambda: models.MaxARMA([0.5], [-1]), "ma >= 0"),
        (lambda: models.LogisticMarkov(2), "r <= 1"),
        (lambda: models.HuslerReissMarkov(0), "lam >="),
        (lambda: models.StudentMarkov(1, 3), "rho < 1"),
    ],
)
def test_impossible_parameters_are_named(make, cause):
    with pytest.raises(pmlei.InputError, match=cause):
        make()


def test_garch_is_stationary_beyond_a_finite_variance():
    """ARCH(1) is so up to 2 exp(γ) = 3.562, with Euler's γ."""
    assert models.GARCH(3.56, 0).alpha == 3.56
    assert np.isfinite(models.GARCH(0.3, 0.72).simulate(1000, rng=1)).all()


@pytest.mark.parametrize(
    ("name", "parameters", "model"),
    [
        (
            "garch",
            {"alpha": 0.1, "beta": 0.8, "gamma": 0.1, "df": 5},
            models.GARCH(0.1, 0.8, 0.1, 5),
        ),
        ("arma", {"ar": [0.5, -0.2], "tail_index": 2}, models.ARMA([0.5, -0.2], tail_index=2)),
        ("max-arma", {"ar": [0.5], "ma": [2]}, models.MaxARMA([0.5], [2])),
        ("logistic-markov", {"r": 0.5}, models.LogisticMarkov(0.5)),
        ("husler-reiss-markov", {"lam": 0.5}, models.HuslerReissMarkov(0.5)),
        ("student-markov", {"rho": 0.5, "df": 3}, models.StudentMarkov(0.5, 3)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_command_and_study_files_draw_the_same_model(name, parameters, model, tmp_path):
    flags = [
        f"--{key.replace('_', '-')}={','.join(map(str, np.atleast_1d(value)))}"
        for key, value in parameters.items()
    ]
    printed = run("simulate", name, *flags, "-n", 20, "--seed", 4).out.split()[-20:]
    assert np.array(printed, float) == pytest.approx(model.simulate(20, rng=4))

    keys = "\n".join(f"{key} = {value}" for key, value in parameters.items())
    (tmp_path / "study.toml").write_text(
        "n = 512\nreplicates = 3\ntuning = [16]\n"
        f'[[models]]\nmodel = "{name}"\ntheta = 0.5\n{keys}\n'
        '[[estimators]]\nestimator = "pml"\n'
    )
    from_file = pmlei.studies.Study.from_toml(tmp_path / "study.toml")
    direct = pmlei.studies.Study([(model, 0.5)], ["pml"], tuning=[16], n=512, replicates=3)
    assert np.array_equal(from_file.series(repr(model), 1), direct.series(repr(model), 1))
    assert from_file.run(workers=1, progress=False).to_frame()["fits"].tolist() == [3]
