import numpy as np
import pytest
from scipy import stats

import pmlei
from pmlei import models

# Where there is no closed form, θ comes from 4 million paths of the tail chain.
MODELS = [
    (models.IID(), 1),
    (models.ARMAX(0.75), 0.25),
    (models.MovingMaxima([2, 1]), 2 / 3),
    (models.SquaredARCH(0.9), 0.4587),
    (models.ARCH(0.7), 0.7189),
    (models.ClaytonMarkov(1.06), 0.4009),
    (models.AR1(0.6), 0.4),
    (models.AR1(-0.6), 0.64),
    (models.AR1(0.8, tail_index=1.5), 1 - 0.8**1.5),
]
PERSISTENT = [
    models.GARCH(0.1, 0.85, 0.05, df=6),
    models.ARMA([0.6, 0.3], [0.8], 2),
    models.MaxARMA([0.3, 0.9], [2]),
    models.LogisticMarkov(0.2),
    models.HuslerReissMarkov(0.2),
    models.StudentMarkov(0.9, 3),
]
each_model = pytest.mark.parametrize("model", [m for m, _ in MODELS] + PERSISTENT, ids=repr)


@pytest.mark.parametrize(("model", "theta"), MODELS, ids=repr)
def test_a_long_series_has_the_models_extremal_index(model, theta):
    fit = pmlei.pml(model.simulate(2_000_000, rng=11), 2000, clip=False)
    assert abs(fit.theta - theta) < 4 * fit.se
    assert model.theta is None or model.theta == pytest.approx(theta)


@each_model
def test_the_first_value_has_the_law_of_a_late_one(model):
    rng = np.random.default_rng(12)
    paths = np.array([model.simulate(80, rng=rng) for _ in range(2500)])
    assert stats.ks_2samp(paths[:, 0], paths[:, -1]).pvalue > 0.001


@pytest.mark.parametrize(
    ("model", "law"),
    [
        (models.IID(), stats.invweibull(1)),
        (models.ARMAX(0.5), stats.invweibull(1)),
        (models.MovingMaxima([1, 0, 3]), stats.invweibull(1)),
        (models.ClaytonMarkov(1.9), stats.uniform()),
        (models.AR1(-0.5), stats.cauchy(scale=2)),
        (models.ARMA([0.5], [-1]), stats.cauchy(scale=2)),
        (models.MaxARMA([0.5], [2]), stats.invweibull(1, scale=5)),
        (models.LogisticMarkov(0.5), stats.invweibull(1)),
        (models.HuslerReissMarkov(0.5), stats.invweibull(1)),
        (models.StudentMarkov(0.5, 3), stats.t(3)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_margins(model, law):
    assert stats.kstest(model.simulate(300_000, rng=13)[::100], law.cdf).pvalue > 0.001


def test_clayton_neighbours_follow_the_survival_copula():
    v, x = 0.68, models.ClaytonMarkov(0.68).simulate(1_000_000, rng=14)
    before, after = x[:-1:50], x[1::50]
    for p, q in [(0.05, 0.05), (0.3, 0.8), (0.9, 0.9)]:
        expected = (p**-v + q**-v - 1) ** (-1 / v)
        count = np.sum((before > 1 - p) & (after > 1 - q))
        assert stats.binomtest(count, before.size, expected).pvalue > 0.001


def test_arch_residuals_are_standard_normal():
    x = models.ARCH(0.5).simulate(5000, rng=15)
    assert stats.kstest(x[1:] / np.sqrt(2e-5 + 0.5 * x[:-1] ** 2), "norm").pvalue > 0.001
    assert models.SquaredARCH(0.5).simulate(5000, rng=15) == pytest.approx(x**2)


@each_model
def test_a_seed_fixes_the_series(model):
    first = model.simulate(50, rng=3)
    assert np.array_equal(first, model.simulate(50, rng=np.random.default_rng(3)))
    assert not np.array_equal(first, model.simulate(50, rng=4))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: models.ARMAX(1), "alpha < 1"),
        (lambda: models.ARMAX("0.5"), "finite number"),
        (lambda: models.ARCH(0), "0 < lam"),
        (lambda: models.SquaredARCH(np.nan), "finite number"),
        (lambda: models.ClaytonMarkov(-1), "0 < v"),
        (lambda: models.AR1(-1), "-1 < phi"),
        (lambda: models.AR1(0.5, 0), "tail_index"),
        (lambda: models.AR1(1 - 1e-12, 2).simulate(5), "too close"),
        (lambda: models.MovingMaxima([]), "non-empty"),
        (lambda: models.MovingMaxima([1, -1]), "non-negative"),
        (lambda: models.IID().simulate(0), "at least 1"),
        (lambda: models.IID().simulate(2.5), "whole number"),
        (lambda: models.IID().simulate(5, rng=-1), "rng"),
    ],
)
def test_bad_parameters_are_named(make, cause):
    with pytest.raises(pmlei.InputError, match=cause):
        make()
