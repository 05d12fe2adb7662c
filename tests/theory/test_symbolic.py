import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from mpmath import mp
from sympy import Rational, Symbol, log

import pmlei
import theory
from tests.support.cluster_laws import NAMES, armax_truth, assert_within_bounds
from theory import asymptotic_variance

SIGMA = Symbol("sigma")


def same(first, second):
    return sympy.simplify(first - second) == 0


@pytest.mark.parametrize(
    "a", [Symbol("alpha"), Symbol("alpha", positive=True), Symbol("sigma", real=True), Symbol("z")]
)
def test_armax_gives_the_papers_formulas_in_the_users_own_symbol(a):
    v = asymptotic_variance(theory.armax(a))
    assert (v.route, v.error, v.theta) == ("symbolic", 0, 1 - a)
    assert same(v.sigma2_disjoint, (1 + a) / (2 * (1 - a) ** 2))
    assert same(v.sigma2_sliding, (8 * log(2) - 5 + a) / (2 * (1 - a) ** 2))
    assert same(v.sliding, v.theta**4 * v.sigma2_sliding)


def test_the_sums_give_the_papers_two_moments():
    found = {s.name.text: s.forms[-1] for s in asymptotic_variance(theory.armax(0.5))._steps}
    a, s, z = sorted(found["E[ζ₁ζ₂]"].free_symbols, key=str)
    assert same(found["E[ζ₁ζ₂]"], (a ** (z + 1) + s * (1 + z * (1 - a))) / (1 - a) ** 2)
    assert same(found["E[ζ₁ 1(ζ₂ = 0)]"], (1 - a ** (z + 1)) / (1 - a) - s * (z + 1))


@pytest.mark.parametrize(
    "law", [theory.iid(), theory.armax(0), theory.moving_maxima([0, 3]), theory.ar1(0)], ids=str
)
def test_independence(law):
    v = asymptotic_variance(law)
    assert (v.theta, v.disjoint, v.sliding) == (1, Rational(1, 2), 4 * log(2) - Rational(5, 2))


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ((1, 1), Rational(1, 8)),
        ((2, 1), Rational(56, 243)),
        ((Fraction(1, 3), 0, Rational(2, 3)), Rational(56, 243)),
        (np.array([2, 1]), Rational(56, 243)),
    ],
)
def test_moving_maxima_are_exact(weights, expected):
    assert asymptotic_variance(theory.moving_maxima(weights)).disjoint == expected


def test_symbolic_weights_and_probabilities():
    w = Symbol("w")
    formula = asymptotic_variance(theory.moving_maxima([1, w])).disjoint
    assert formula.subs(w, 2) == formula.subs(w, Rational(1, 2)) == Rational(56, 243)
    mixed = asymptotic_variance(theory.from_cluster_shape([[1], [1, 1]], [1 - w, w]))
    assert same(mixed.sigma2_disjoint, (1 + 3 * w) / 2)


@pytest.mark.parametrize(
    "alpha", [0.9, np.float64(0.9), np.float32(0.9), mp.mpf(0.9), sympy.Float(0.9), Decimal("0.9")]
)
def test_floats_give_floats(alpha):
    v = asymptotic_variance(theory.armax(alpha))
    assert (type(v.theta), v.theta, v.sigma2_disjoint) == (float, 0.1, 95)
    assert_within_bounds(v, armax_truth(0.9))


def test_a_float_can_have_many_digits():
    v = asymptotic_variance(theory.armax(0.9), digits=60)
    assert v.error < 1e-60
    assert_within_bounds(v, armax_truth(0.9))


@pytest.mark.parametrize(("phi", "index"), [(0.7, 1), (-0.7, 1), (0.5, 2.5), (-0.9, np.e)])
def test_ar1_has_the_models_theta(phi, index):
    expected = pmlei.models.AR1(phi, index).theta
    assert asymptotic_variance(theory.ar1(phi, index)).theta == pytest.approx(expected)
    p, k = sympy.symbols("p k")
    formula = asymptotic_variance(theory.ar1(p, k)).disjoint.subs({p: phi, k: index})
    assert float(formula) == pytest.approx(expected**2 * (2 - expected) / 2)


def test_moments_as_expressions():
    a, half = Symbol("a"), Rational(1, 2)
    law = theory.from_moments(1 / (1 + a), (1 + 3 * a) * SIGMA, lambda s: (1 + a) * (1 - s))
    assert same(asymptotic_variance(law).sigma2_disjoint, (1 + 3 * a) / 2)
    product = 2 * SIGMA + sympy.Min(half, SIGMA)
    kinked = theory.from_moments(Rational(2, 3), product, 1 - SIGMA + sympy.Max(half - SIGMA, 0))
    assert asymptotic_variance(kinked).disjoint == Rational(56, 243)
    assert asymptotic_variance(kinked, route="quadrature").disjoint == pytest.approx(56 / 243)


def test_steps_as_text_and_latex():
    v = asymptotic_variance(theory.armax(Fraction(1, 2)))
    text, latex = v.steps(), v.steps(latex=True)
    assert text.index("π₂(j + z, j)") < text.index("Sum(") < text.index("Integral(")
    assert text.endswith("alpha = 1/2")
    assert latex.index(r"\pi_2") < latex.index(r"\sum") < latex.index(r"\int")
    assert latex.isascii()
    assert r"\frac{3}{16}" in v.latex()
    assert "3/16 = 0.1875" in str(v)
    with pytest.raises(pmlei.InputError, match="only the symbolic route"):
        asymptotic_variance(theory.iid(), route="quadrature").steps()


@pytest.mark.parametrize("route", theory.armax(0.5).routes)
def test_every_route_prints_and_converts(route):
    v = asymptotic_variance(theory.armax(Fraction(1, 2)), route=route)
    plain = json.loads(json.dumps(v.to_dict(), allow_nan=False))
    assert [plain[name] for name in NAMES] == [float(getattr(v, name)) for name in NAMES]
    assert all(route in text for text in (str(v), repr(v)))
    assert "0.13" in v.latex() or route == "symbolic"
    if route != "symbolic":
        assert_within_bounds(v, armax_truth(0.5))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: theory.armax(1), "0 <= alpha < 1"),
        (lambda: theory.armax(-0.1), "got alpha = -0.1"),
        (lambda: theory.armax(Symbol("a", negative=True)), "0 <= alpha < 1"),
        (lambda: theory.armax(float("nan")), "finite real"),
        (lambda: theory.armax(sympy.I), "finite real"),
        (lambda: theory.armax("0.5"), "finite real"),
        (lambda: theory.armax(True), "finite real"),
        (lambda: theory.ar1(-1), "-1 < phi < 1"),
        (lambda: theory.ar1(0.5, 0), "tail_index > 0"),
        (lambda: theory.arch(1), "0 < lam < 1"),
        (lambda: theory.arch(Symbol("lam")), "no closed form"),
        (lambda: theory.clayton_markov(0), "0 < v"),
        (lambda: theory.moving_maxima([]), "non-empty"),
        (lambda: theory.moving_maxima([0, 0]), "all 0"),
        (lambda: theory.moving_maxima([1, -1]), "negative"),
        (lambda: theory.from_cluster_shape([[1], [1, 1]], [0.5, 0.6]), "sum to 1"),
        (lambda: theory.from_cluster_shape([[1], [1, 1]], [1]), "2 shapes"),
        (lambda: theory.from_moments(1, Symbol("s"), 1 - SIGMA), "named sigma"),
        (lambda: theory.from_moments(Symbol("t"), SIGMA, 1 - SIGMA), "E ζ₁ = 1/θ"),
        (lambda: asymptotic_variance("iid"), "must be a cluster law"),
        (lambda: asymptotic_variance(theory.arch(0.5), route="symbolic"), "route must be"),
        (lambda: asymptotic_variance(theory.arch(0.5), digits=5), "standard_error instead"),
        (lambda: asymptotic_variance(theory.iid(), digits=0), "at least 1"),
        (lambda: asymptotic_variance(theory.iid(), standard_error=0), "between"),
        (lambda: theory.limit_covariance(theory.armax(Symbol("a"))), "symbol a"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(pmlei.InputError, match=message):
        make()


def test_probabilities_may_sum_to_1_only_after_simplifying():
    a = Symbol("a", positive=True)
    law = theory.from_cluster_shape([[1], [1, 1]], [1 / (1 + a), a / (1 + a)])
    assert same(asymptotic_variance(law).sigma2_disjoint, (1 + 3 * a / (1 + a)) / 2)


def test_two_weights_print_as_two_cases():
    text = " ".join(str(asymptotic_variance(theory.moving_maxima([1, Symbol("a")]))).split())
    assert "θ 1/(a + 1) if a >= 0 and a <= 1 a/(a + 1) if a >= 1 sigma2_disjoint" in text
    assert not any(word in text for word in ("Max", "Min", "Piecewise"))
    assert "σ²_dj and σ²_sl are the variances of √k (1/θ̂ − 1/θ)" in text


def test_a_thousand_float_terms_keep_their_bound():
    found = asymptotic_variance(theory.from_cluster_shape(0.95 ** np.arange(1000)))
    assert_within_bounds(found, armax_truth(0.95))
    assert found.errors["disjoint"] < 1e-12
