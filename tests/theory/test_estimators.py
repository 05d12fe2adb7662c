"""The variances of cfg, madogram and root."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy import integrate

import theory
from pmlei import InputError, models
from tests.support import cluster_laws as known
from theory import asymptotic_variance

KINDS = ("disjoint", "sliding")
CHOICES = [("cfg", 2), ("madogram", 2), ("root", 2), ("root", 3), ("root", 0.5)]
each_estimator = pytest.mark.parametrize(("name", "p"), CHOICES)


def literal_variance(name, p, shape, blocks):
    """2 m′(θ)⁻² ∬ w(x) w(y) [c(θy) - θy + θ² x D(y/x)] over y < x, with w(x) = f′(x) exp(-θx)."""
    q = np.array(shape) / max(shape)
    theta, a = 1 / q.sum(), 1 / p
    slope, m = {
        "cfg": (lambda x: 1 / x, 1 / theta),
        "madogram": (lambda x: np.exp(-x), (1 + theta) ** -2),
        "root": (lambda x: a * x ** (a - 1), a * math.gamma(1 + a) * theta ** (-a - 1)),
    }[name]
    # An even grid in log x, on which the trapezoidal rule is very accurate.
    x = np.exp(np.arange(-40, math.log(300 / theta), 0.1))

    def over_x(sigma):
        d = theta * np.minimum.outer(q, sigma * q).sum() - np.minimum(q, sigma).sum()
        t = theta * sigma * x
        c = (
            np.expm1(t)
            if blocks == "disjoint"
            else np.where(t < 1e-5, t, 2 * (np.expm1(t) / t - 1))
        )
        weights = slope(x) * slope(sigma * x) * np.exp(-theta * x - t)
        return 0.1 * (weights * (c - t + theta**2 * x * d) * x * x).sum()

    kinks = {low / high for low in q for high in q if low < high}
    return 2 / m**2 * integrate.quad(over_x, 0, 1, points=sorted(kinks), epsabs=1e-9)[0]


@each_estimator
@pytest.mark.parametrize("shape", [[1.0], [1, 0.7, 0.2], [0.9**j for j in range(14)]], ids=len)
def test_the_closed_forms_are_the_double_integral(name, p, shape):
    found = asymptotic_variance(theory.from_cluster_shape(shape), estimator=name, p=p)
    for kind in KINDS if len(shape) < 9 else ():
        assert getattr(found, kind) == pytest.approx(literal_variance(name, p, shape, kind), 1e-6)
    if len(shape) >= 9:
        exact = asymptotic_variance(
            theory.from_cluster_shape(shape), estimator=name, p=p, digits=14
        )
        assert abs(found.sliding - exact.sliding) <= found.errors["sliding"] < 1e-11


@pytest.mark.parametrize(
    ("name", "p", "iid", "armax"),
    [
        ("root", 1, (0.50000, 0.27259), (0.1875, 0.1306)),
        ("root", 2, (0.36620, 0.21290), (0.1824, 0.1441)),
        ("madogram", 2, (0.33333, 0.20583), (0.2625, 0.2352)),
        ("cfg", 2, (0.25864, 0.15888), (0.2379, 0.2130)),
    ],
)
def test_values_from_other_code(name, p, iid, armax):
    for model, values, places in ((models.IID(), iid, 6e-6), (models.ARMAX(0.5), armax, 6e-5)):
        found = asymptotic_variance(model, estimator=name, p=p)
        assert (found.disjoint, found.sliding) == pytest.approx(values, abs=places)


def test_exact_parameters_give_exact_variances():
    cfg = asymptotic_variance(theory.iid(), estimator="cfg")
    assert (cfg.disjoint, cfg.error) == (sympy.pi**2 / 6 - 2 * sympy.log(2), 0)
    halves = asymptotic_variance(theory.armax(Fraction(1, 2)), estimator="madogram")
    assert halves.disjoint == Fraction(21, 80)


@each_estimator
@pytest.mark.parametrize("route", ["quadrature", "Monte Carlo"])
def test_the_routes_agree(name, p, route):
    law = theory.from_cluster_shape([[1, 3, 0, 2], [1]], [Fraction(3, 4), Fraction(1, 4)])
    exact = asymptotic_variance(law, estimator=name, p=p, digits=20)
    found = asymptotic_variance(law, estimator=name, p=p, route=route, standard_error=2e-3)
    known.assert_within_bounds(found, known.truth_of(exact))


@pytest.mark.parametrize("name", ["cfg", "madogram", "root"])
@pytest.mark.long
def test_simulation_confirms_each_variance_and_rejects_that_of_another_shape(name):
    sizes = {"estimator": name, "block_size": 256, "n_blocks": 128, "replicates": 60}
    report = theory.verify(models.ARMAX(0.5), **sizes)
    assert report.passed, report
    assert report.to_dict()["estimator"].startswith(name)
    row = report.to_frame().loc["estimated variance, disjoint"]
    assert row["simulated"] == pytest.approx(row["theory"], rel=0.1)
    assert not theory.verify(models.MovingMaxima([1, 1]), models.ARMAX(0.5), **sizes).passed


def test_the_comparison_holds_every_estimator():
    table = theory.compare_estimators(models.ARMAX(0.5))["variance"]
    assert table["cfg", "sliding"] == pytest.approx(0.2130, abs=6e-5)
    assert table["madogram", "disjoint"] == pytest.approx(0.2625)
    same = theory.compare_estimators(models.ARMAX(0.5), p=1)["variance"]
    assert same["root"].tolist() == pytest.approx(same["pml"].tolist())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"estimator": "rsf"}, "estimator must be one of"),
        ({"estimator": "cfg", "p": 3}, "belongs to"),
        ({"estimator": "root", "p": 0}, "must lie between"),
        ({"estimator": "cfg", "route": "covariance"}, "route must be"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        asymptotic_variance(theory.iid(), **options)
