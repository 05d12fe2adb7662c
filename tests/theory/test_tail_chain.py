import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

import theory
from pmlei import InputError
from tests.support import cluster_laws as known
from tests.support.cluster_laws import armax_truth, assert_within_bounds
from theory import asymptotic_variance
from theory._chains.kernels import moments_at, path_terms

REPORTED = ("theta", "disjoint", "sliding")


def quick(law, **options):
    return asymptotic_variance(law, **{"standard_error": 1e-3} | options)


def assert_near_table(v, expected):
    for name, value in zip(REPORTED, expected, strict=True):
        spread = math.hypot(v.standard_errors[name], known.TABLE_STANDARD_ERROR)
        assert abs(getattr(v, name) - value) < 4 * spread


@pytest.mark.parametrize("row", known.TABLE, ids=lambda row: f"{row[0]}-{row[1]}")
def test_the_table(row):
    v = quick(getattr(theory, row[0])(row[1]))
    assert v.route == "Monte Carlo"
    assert max(v.standard_errors[name] for name in REPORTED) <= 1e-3
    assert_near_table(v, row[2:])


@pytest.mark.parametrize("w", [[0.0], [0.3, 0.0, 0.7, 0.1], [2.5, 0.4, 1.2], [1.0, 0.5]])
def test_the_integrals_on_a_path_are_those_of_the_time_change_formula(w):
    w, starts, peak = np.array(w), np.array([0, len(w)]), max(w)

    def product(s):
        return s + sum(np.minimum(s * w, 1) + np.minimum(w, s))

    def lone(s):
        return 1 - min(s * max(1, peak), 1) - sum(np.maximum(np.minimum(w, s) - s * peak, 0))

    def integral(f):
        pieces = pairwise(np.linspace(0, 1, 8))
        return sum(integrate.quad(lambda s: f(s) / (1 + s) ** 3, *ends)[0] for ends in pieces)

    expected = [max(1 - peak, 0), 4 * integral(product), 1.5 - 4 * integral(lone), product(1)]
    assert path_terms(w, starts, np.empty(0))[:4, 0] == pytest.approx(expected, abs=4e-7)
    assert moments_at(w, starts, 0.37) == pytest.approx((product(0.37), lone(0.37)))


@pytest.mark.parametrize(
    "law",
    [
        theory.iid(),
        theory.armax(0.01),
        theory.armax(0.97),
        theory.ar1(0.7, 2),
        theory.ar1(-0.7, 1.5),
        theory.moving_maxima([1, 3, 0, 2]),
        theory.from_cluster_shape([[1], [1, 2, 1]], [0.3, 0.7]),
    ],
    ids=str,
)
def test_the_chain_agrees_with_the_closed_form(law):
    exact = asymptotic_variance(law, digits=20)
    assert_within_bounds(quick(law, route="monte-carlo"), known.truth_of(exact))


@pytest.mark.long
def test_seeds_repeat_and_standard_errors_match_the_scatter():
    law = theory.clayton_markov(1.9)
    assert quick(law) == quick(law) != quick(law, rng=1)
    runs = [quick(law, standard_error=0.01, rng=seed) for seed in range(30)]
    for name in known.NAMES:
        scatter = np.std([getattr(v, name) for v in runs], ddof=1)
        stated = np.mean([v.standard_errors[name] for v in runs])
        assert scatter / stated == pytest.approx(1, abs=3.5 / math.sqrt(2 * 29))


@pytest.mark.parametrize(
    ("sampler", "index"),
    [
        (lambda n, steps, rng: rng.random((n, steps)).cumprod(axis=1), 1),
        (lambda rng, n, steps: rng.random((n, steps)).cumprod(axis=1) ** 0.5, 2),
        (lambda n, generator: generator.random((n, 40)).cumprod(axis=1), 1),
        (lambda rng: rng.random(rng.integers(30, 40)).cumprod(), 1),
        (lambda n, steps, rng=None: np.full((n, steps), -(0.5**0.5)).cumprod(axis=1), 1),
    ],
)
def test_a_users_sampler_in_each_form(sampler, index):
    v = quick(theory.from_tail_chain(sampler, index), standard_error=3e-3)
    assert_within_bounds(v, armax_truth(0.5))


def test_a_late_echo_is_not_cut_off():
    def sampler(n, steps, rng):
        return 0.5 * np.outer(rng.random(n) < 2 / 3, np.arange(1, steps + 1) == 365)

    exact = asymptotic_variance(theory.moving_maxima([2, 1]))
    v = quick(theory.from_tail_chain(sampler), standard_error=3e-3)
    assert_within_bounds(v, known.truth_of(exact))


def test_long_clusters_too_rare_for_the_pilot_are_not_cut_off():
    share, size = 3e-4, 60

    def sampler(n, steps, rng):
        left = np.where(rng.random(n) < share, rng.integers(size, size=n), 0)
        return np.arange(steps) < left[:, None]

    p = share / (share + size * (1 - share))
    exact = asymptotic_variance(theory.from_cluster_shape([[1], [1] * size], [1 - p, p]), digits=20)
    # With this seed, the pilot holds no long cluster.
    v = quick(theory.from_tail_chain(sampler), rng=2)
    assert_within_bounds(v, known.truth_of(exact))


def test_a_slow_chain_gets_a_longer_horizon():
    def sampler(n, steps, rng):
        return np.tile(0.98 ** np.arange(1, steps + 1), (n, 1))

    v = quick(theory.from_tail_chain(sampler))
    assert v.sigma2_disjoint == pytest.approx(float(armax_truth(0.98)["sigma2_disjoint"]), 1e-5)


def test_kappa_is_solved_for():
    assert theory.squared_arch(1 / math.sqrt(3)).tail_index == pytest.approx(2)
    assert theory.arch(1 / math.sqrt(3)).tail_index == pytest.approx(4)
    lognormal = theory.from_recursion(stats.lognorm(0.5, scale=math.exp(-1)))
    assert lognormal.tail_index == pytest.approx(8)
    rare = theory.from_recursion(stats.chi2(1, scale=0.1))
    assert rare.tail_index == pytest.approx(theory.squared_arch(0.1).tail_index)


@pytest.mark.parametrize(
    ("factor", "row"),
    [
        (stats.chi2(1, scale=0.5), 1),
        (lambda n, rng: 0.9 * rng.standard_normal(n) ** 2, 2),
        (stats.norm(scale=math.sqrt(0.7)), 6),
    ],
)
def test_recursions_that_are_arch(factor, row):
    assert_near_table(quick(theory.from_recursion(factor)), known.TABLE[row][2:])


@pytest.mark.filterwarnings("ignore:log .A. lies on a lattice")
def test_the_error_of_an_estimated_kappa_enters_the_standard_error(monkeypatch):
    monkeypatch.setattr("theory._chains.kesten.index_by_sampling", lambda *_: (1.0, 0.05))
    law = theory.from_recursion(lambda n, rng: np.full(n, 0.5))
    with pytest.warns(theory.PrecisionWarning, match="tail index"):
        v = quick(law)
    assert v.standard_errors["theta"] == pytest.approx(0.5 - 0.5**1.05, rel=1e-3)


def test_a_recursion_whose_noise_sets_the_tail():
    v = quick(theory.from_recursion(stats.uniform(), tail_index=1))
    assert_within_bounds(v, armax_truth(0.5))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((stats.uniform(),), "give its index as tail_index"),
        ((stats.lognorm(1, scale=2),), "stationary"),
        ((stats.lognorm(-1),), "check its parameters"),
        ((stats.chi2(1, scale=0.5), 5), "too large"),
        ((lambda n, rng: np.ones(3),), "values asked for"),
        ((0.5,), "must be a function"),
    ],
)
def test_bad_recursions(arguments, message):
    with pytest.raises(InputError, match=message):
        theory.from_recursion(*arguments)


def test_a_theta_too_small_to_simulate_is_refused():
    with pytest.raises(InputError, match="too close to 0"):
        asymptotic_variance(theory.armax(1 - 1e-7), route="Monte Carlo")
