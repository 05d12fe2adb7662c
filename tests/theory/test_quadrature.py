import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st
from mpmath import mp

import theory
from tests.support import cluster_laws as known
from tests.support.cluster_laws import armax_pmf, armax_truth, assert_within_bounds
from theory import PrecisionWarning, asymptotic_variance, from_moments, from_pmf


@pytest.mark.parametrize(("alpha", "digits"), [("0.5", 30), ("0.9", 12), ("0.001", 40)])
def test_armax_from_its_pmf_to_many_digits(alpha, digits):
    before = mp.prec
    v = asymptotic_variance(from_pmf(known.precise_armax_pmf(alpha)), digits=digits)
    assert (v.route, mp.prec) == ("quadrature", before)
    assert v.error < 10.0**-digits
    assert_within_bounds(v, armax_truth(alpha))


@pytest.mark.parametrize("alpha", [1e-12, 1e-3, 0.1, 1 / 3, 0.5, 0.77, 0.9, 0.98])
def test_the_bound_holds_for_a_pmf_in_floats(alpha):
    v = asymptotic_variance(from_pmf(armax_pmf(alpha)))
    assert v.error < 1e-10 * v.sigma2_disjoint
    assert_within_bounds(v, armax_truth(alpha))


def in_numpy(i, j, sigma):
    return armax_pmf(0.3, np)(i, j, sigma)


def reads_a_float(i, j, sigma):
    return known.precise_armax_pmf("0.3")(i, j, mp.mpf(float(sigma)))


@pytest.mark.parametrize("pi2", [armax_pmf(0.3), armax_pmf(0.3, mp), in_numpy, reads_a_float])
def test_floats_inside_the_pmf_are_not_passed_off_as_thirty_digits(pi2):
    with pytest.warns(PrecisionWarning, match=r"Only 1\d of 30 digits"):
        v = asymptotic_variance(from_pmf(pi2), digits=30)
    assert_within_bounds(v, armax_truth(0.3))


@pytest.mark.parametrize("blur", [np.float32, lambda p: round(p, 9)])
def test_coarse_rounding_widens_the_bound(blur):
    exact = armax_pmf(0.3)
    with pytest.warns(PrecisionWarning):
        v = asymptotic_variance(from_pmf(lambda i, j, s: blur(exact(i, j, s))))
    assert v.error < 1e-4
    assert_within_bounds(v, armax_truth(0.3))


@pytest.mark.parametrize("alpha", [Fraction(1, 3), sympy.Rational(1, 3)])
def test_a_pmf_in_exact_numbers(alpha):
    v = asymptotic_variance(from_pmf(armax_pmf(alpha)), digits=20)
    assert_within_bounds(v, armax_truth("1/3"))


@settings(max_examples=10)
@given(st.lists(st.integers(1, 100), min_size=1, max_size=7))
# Kinks of opposite sign lie close together here, as at 64/97 and 33/50.
@example([97, 83, 71, 64, 50, 41, 33, 20, 9, 4])
def test_kinks_are_found_without_hints(weights):
    truth = known.truth_of(asymptotic_variance(theory.moving_maxima(weights)))
    assert_within_bounds(asymptotic_variance(from_pmf(known.shape_pmf(weights))), truth)


def test_a_pmf_with_mass_in_every_cell():
    assert_within_bounds(asymptotic_variance(from_pmf(known.uniform_decay_pmf)), armax_truth(0.5))


def test_a_rare_large_cluster_after_a_gap():
    sizes = {1: 1 - 2**-20, 700: 2**-20}
    mean, square = (sum(Fraction(p) * i**n for i, p in sizes.items()) for n in (1, 2))
    v = asymptotic_variance(from_pmf(known.plateau_pmf(lambda i: sizes.get(i, 0))))
    assert_within_bounds(v, known.five(1 / mean, square / mean**2 / 2))


def test_sizes_with_a_power_tail():
    total = float(mp.zeta(6))
    v = asymptotic_variance(from_pmf(known.plateau_pmf(lambda i: i**-6 / total)), digits=6)
    mean, square = mp.zeta(5) / total, mp.zeta(4) / total
    assert_within_bounds(v, known.five(1 / mean, square / mean**2 / 2))


@pytest.mark.parametrize("alpha", [1e-30, 0.5, 1 - Fraction(1, 10**15)])
def test_the_papers_moments_agree_with_the_symbolic_route(alpha):
    v = asymptotic_variance(theory.armax(alpha), route="quadrature", digits=40)
    assert v.errors["theta"] < 1e-40
    assert_within_bounds(v, armax_truth(alpha))


def test_curved_moments_with_a_singular_end():
    """Here Cov(ζ₁, ζ₂ | ζ₂ > 0) = 1 - log σ, and θ²σ²_dj - 1/2 is its weighted integral."""
    law = from_moments(Fraction(1, 2), lambda s: s * (5 - mp.log(s)), lambda s: 2 * (1 - s))
    with mp.workdps(50):
        relative = 0.5 + mp.quad(lambda s: s * (1 - mp.log(s)) / (1 + s) ** 3, [0, 1])
    v = asymptotic_variance(law, digits=16)
    assert_within_bounds(v, known.five(0.5, relative))


@pytest.mark.parametrize("alpha", [0.01, 0.9, 0.9999])
def test_moments_in_floats_admit_it(alpha):
    def z(sigma):
        return math.floor(math.log(sigma) / math.log(alpha))

    law = from_moments(
        1 - alpha,
        lambda s: (alpha ** (z(s) + 1) + s * (1 + z(s) * (1 - alpha))) / (1 - alpha) ** 2,
        lambda s: (1 - alpha ** (z(s) + 1)) / (1 - alpha) - s * (z(s) + 1),
    )
    with pytest.warns(PrecisionWarning):
        assert_within_bounds(asymptotic_variance(law, digits=25), armax_truth(alpha))


def test_a_theta_given_to_seven_digits_widens_the_bound():
    law = from_moments(0.3333333, lambda s: 9 * s, lambda s: 3 * (1 - s))
    with pytest.warns(PrecisionWarning):
        assert_within_bounds(asymptotic_variance(law), known.five(Fraction(1, 3), 0.5))


@pytest.mark.parametrize("route", ["symbolic", "quadrature"])
def test_the_moments_of_armax_as_the_paper_prints_them(route):
    a, s = sympy.Rational(1, 2), sympy.Symbol("sigma")
    z = sympy.floor(sympy.log(s) / sympy.log(a))
    product = (a ** (z + 1) + s * (1 + z * (1 - a))) / (1 - a) ** 2
    lone = (1 - a ** (z + 1)) / (1 - a) - s * (z + 1)
    v = asymptotic_variance(from_moments(1 - a, product, lone), route=route)
    assert abs(v.disjoint - Fraction(3, 16)) <= v.error < 1e-10
