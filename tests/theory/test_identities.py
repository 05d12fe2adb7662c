import math

import numpy as np
import pytest

import theory
from pmlei import InputError
from tests.support.cluster_laws import armax_pmf, plateau_pmf

RIGHT = armax_pmf(0.5)


def table(cells):
    return lambda i, j, sigma: cells(sigma).get((i, j), 0)


WRONG_PMFS = {
    "π₂ sums to 1": lambda i, j, s: RIGHT(i, j, s) if j else 0,
    "P(ζ₂ > 0) = σ": table(lambda s: {(1, 1): s**2, (1, 0): 1 - s**2}),
    "the law of ζ₁ does not depend on σ": table(lambda s: {(1, 1): s, (2, 0): 1 - s}),
    "ζ₂ given ζ₂ > 0 has the law of ζ₁": table(
        lambda s: {(2, 2): s**2, (2, 1): s - s**2, (2, 0): 1 - s}
    ),
    "π₂ is not negative": table(lambda s: {(1, 1): 2 - s, (1, 0): s - 1}),
}


@pytest.mark.parametrize("identity", WRONG_PMFS)
def test_a_wrong_pmf_is_refused_with_the_identity_and_sigma(identity):
    with pytest.raises(InputError) as refusal:
        theory.from_pmf(WRONG_PMFS[identity])
    assert f'"{identity}" at σ = 0.47' in str(refusal.value)


def test_the_stated_theta_is_checked():
    assert theory.from_pmf(RIGHT, theta=0.5).routes[0] == "quadrature"
    with pytest.raises(InputError, match=r"E ζ₁ = 1/θ.*θ is 0.5 and not 0.6"):
        theory.from_pmf(RIGHT, theta=0.6)


def test_a_fault_between_the_checked_sigmas_is_found_in_use():
    law = theory.from_pmf(lambda i, j, s: RIGHT(i, j, s) * (0.99 if 0.55 < s < 0.7 else 1))
    with pytest.raises(InputError, match=r'sums to 1" at σ = 0.[56]'):
        theory.asymptotic_variance(law)


@pytest.mark.parametrize(
    ("pi2", "message"),
    [
        (lambda i, j, s: 0.9 * RIGHT(i, j, s), 'sums to 1" at σ = 1'),
        (plateau_pmf(lambda i: 1 / math.factorial(i) / 2.0), 'sums to 1" at σ = 1'),
        (lambda i, j, s: 0, 'sums to 1" at σ = 1'),
        (plateau_pmf(lambda i: 4 / (i * (i + 1) * (i + 2))), "finite second moment"),
        (lambda i, j, s: math.nan, r"pi2\(1, 1, 1\) must be a finite real"),
        (lambda i, j, s: None, "got None"),
        (lambda i, j: 0, "must be a function"),
        ({(1, 1): 1}, "must be a function"),
    ],
)
def test_other_bad_pmfs(pi2, message):
    with pytest.raises(InputError, match=message):
        theory.from_pmf(pi2)


@pytest.mark.parametrize(
    ("theta", "product", "lone", "identity"),
    [
        (0.4, lambda s: 4 * s, lambda s: 2 * (1 - s), "E ζ₁ = 1/θ"),
        (0.5, lambda s: 2 * (1 - s), lambda s: 4 * s, r"P\(ζ₂ > 0\) = σ"),
        (0.5, lambda s: 6 * s, lambda s: 2 * (1 - s) ** 2, r"P\(ζ₂ > 0\) = σ"),
        (0.5, lambda s: 3 * s, lambda s: 2 * (1 - s), "has the law of ζ₁"),
    ],
)
def test_wrong_moments(theta, product, lone, identity):
    with pytest.raises(InputError, match=f'{identity}" at σ = '):
        theory.from_moments(theta, product, lone)


@pytest.mark.parametrize(
    ("sampler", "message"),
    [
        (lambda rng: [0.5, 0.5], "π₂ is not negative"),
        (lambda rng: [1, 0.5, 0.25], "start at t = 1"),
        (lambda n, rng: 3 * rng.random((n, 1)), "E Wₜ ≤ 1"),
        (lambda n, steps, rng: np.ones((n, steps)), "not died out"),
        (lambda n, rng: np.tile(0.9 ** np.arange(1, 21), (n, 1)), "make them longer"),
        (lambda n, steps, rng: np.zeros((steps, n)), "one row for each"),
        (lambda n, rng: np.full((n, 2), np.nan), "NaN"),
        (lambda rng: 0.5, "one path"),
        (lambda: [0.5], "must be a function"),
        ([0.5], "must be a function"),
    ],
)
def test_wrong_tail_chains(sampler, message):
    with pytest.raises(InputError, match=message):
        theory.asymptotic_variance(theory.from_tail_chain(sampler))
