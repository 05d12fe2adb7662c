"""The laws of the named models."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import pmlei
import theory
from pmlei import InputError, models
from pmlei.models._names import MODELS
from tests.support import model_values as known
from theory import asymptotic_variance
from theory._laws.models import LAWS, law_of

REPORTED = ("theta", "disjoint", "sliding")


def quick(law, **options):
    return asymptotic_variance(law, standard_error=2e-3, **options)


def label(row):
    return f"{row[0]}-{row[1]}"


def assert_agree(first, second):
    for name in REPORTED:
        gap = abs(getattr(first, name) - getattr(second, name))
        assert gap <= math.hypot(first.errors[name], second.errors[name])


def long_if_integrated(row):
    """With α + β = 1 the paths of GARCH take very long to die out."""
    is_integrated = isinstance(row[0], models.GARCH) and row[0].alpha + row[0].beta == 1
    return pytest.param(row, marks=[pytest.mark.long] * is_integrated)


@pytest.mark.parametrize("row", [*map(long_if_integrated, known.SIMULATED)], ids=label)
def test_simulated_values(row):
    model, tail, index, values = row
    found = quick(model, tail=tail)
    assert law_of(model, tail).tail_index == pytest.approx(index, abs=1e-4)
    for name, value in zip(REPORTED, values, strict=True):
        spread = math.hypot(found.standard_errors[name], known.LEAST_STANDARD_ERROR)
        assert abs(getattr(found, name) - value) < 4 * spread


@pytest.mark.parametrize("row", known.SUMMED, ids=label)
def test_summed_values(row):
    model, _, _, values = row
    found = asymptotic_variance(model)
    assert [getattr(found, name) for name in REPORTED] == pytest.approx(values, abs=6e-7)
    assert model.theta == pytest.approx(found.theta, rel=1e-10)


def test_every_model_has_a_law():
    assert set(LAWS) == set(MODELS.values())


def test_husler_reiss_has_the_theta_of_its_series():
    assert models.HuslerReissMarkov(0.5).theta == pytest.approx(0.280185, abs=1e-6)
    model = models.HuslerReissMarkov(1.2)
    found = quick(model)
    assert abs(found.theta - model.theta) <= found.errors["theta"]


@pytest.mark.parametrize(
    ("model", "same", "tail"),
    [
        (models.GARCH(0.7, 0), models.ARCH(0.7), "upper"),
        (models.GARCH(0.7, 0), models.ARCH(0.7), "absolute"),
        (models.ARMA([-0.6], tail_index=1.5), models.AR1(-0.6, 1.5), "lower"),
        (models.ARMA([-0.6], tail_index=1.5), models.AR1(-0.6, 1.5), "absolute"),
        (models.MaxARMA([0.5]), models.ARMAX(0.5), "upper"),
        (models.MaxARMA(ma=[0, 3]), models.MovingMaxima([1, 3]), "upper"),
        (models.GARCH(0, 0.9), models.IID(), "upper"),
        (models.GARCH(0.001, 0.5), models.IID(), "upper"),
        (models.LogisticMarkov(1), models.IID(), "upper"),
    ],
    ids=str,
)
def test_special_cases_agree(model, same, tail):
    assert_agree(quick(model, tail=tail), quick(same, tail=tail))


def test_the_tail_index_of_garch_solves_its_equation():
    k = law_of(models.GARCH(0.08, 0.8, 0.15, df=7)).tail_index / 2
    noise = stats.t(7, scale=math.sqrt(5 / 7))

    def both_signs(z):
        return ((0.08 * z * z + 0.8) ** k + (0.23 * z * z + 0.8) ** k) * noise.pdf(z)

    assert integrate.quad(both_signs, 0, np.inf)[0] == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize(
    ("model", "tail"),
    [
        (models.GARCH(0.5, 0.45), "upper"),
        (models.GARCH(0.2, 0.3, 0.9, df=5), "upper"),
        (models.GARCH(0.2, 0.3, 0.9, df=5), "lower"),
        (models.ARMA([-0.5], [-0.9], 1), "upper"),
        (models.ARMA([-0.5], [-0.9], 1), "absolute"),
        (models.MaxARMA([0.3, 0.5], [2]), "upper"),
        (models.LogisticMarkov(0.6), "upper"),
        (models.HuslerReissMarkov(0.7), "upper"),
        (models.StudentMarkov(-0.6, 2), "lower"),
        (models.StudentMarkov(-0.6, 2), "absolute"),
    ],
    ids=str,
)
def test_a_long_series_has_the_theta_of_its_law(model, tail):
    x = model.simulate(2_000_000, rng=5)
    extremes = {"upper": x, "lower": -x, "absolute": np.abs(x)}[tail]
    with pmlei.base.notes_only():
        fit = pmlei.pml(extremes, 1000, clip=False)
    assert abs(fit.theta - quick(model, tail=tail).theta) < 4 * fit.se


def test_the_small_values_of_a_positive_model_do_not_cluster():
    assert asymptotic_variance(models.LogisticMarkov(0.5), tail="lower").theta == 1
    assert asymptotic_variance(models.ARMAX(0.5), tail="absolute").theta == 0.5


def test_a_subclass_does_not_inherit_the_law():
    class Shuffled(models.ARMAX):
        def draw(self, n, rng):
            return rng.permutation(super().draw(n, rng))

    assert law_of(Shuffled(0.5)).routes == ("simulation",)


@pytest.mark.parametrize(
    ("law", "options", "message"),
    [
        (models.IID(), {"tail": "both"}, "tail must be one of"),
        (theory.from_cluster_shape([1, 1]), {"tail": "lower"}, "one tail already"),
        (lambda n, rng: rng.random(n), {}, "from_simulator"),
        (models.GARCH(0.1, 0.8), {"digits": 5}, "standard_error"),
        (models.GARCH(3.56, 0), {}, "cannot be told from 0"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input(law, options, message):
    with pytest.raises(InputError, match=message):
        asymptotic_variance(law, **options)
