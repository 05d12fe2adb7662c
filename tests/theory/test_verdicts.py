"""The rules of `verify`, on made-up results whose θ_b takes a chosen course."""

from dataclasses import replace

import numpy as np
import pytest

import theory
from theory._simulation.ladder import Ladder
from theory._simulation.verdict import Simulated, judge, rungs

K, SERIES, SIZES = 256, 400, rungs(1024)
LAW = theory.asymptotic_variance(theory.armax(0.5))
FLAT = (0.5, 0.5, 0.5, 0.5)


def verdict(course, theta, *, variances=1.0, noise=0.02):
    """`course` is θ_b at the four sizes. The law's variances are the data's times `variances`."""
    z = np.random.default_rng(0).standard_normal(SERIES)
    z = (z - z.mean()) / z.std(ddof=1)
    ladder = Ladder(SIZES, np.add(course, noise * z[:, None]))
    true = np.array([LAW.disjoint, LAW.sliding])
    thetas = np.array([course[2], course[1]])[:, None] + np.sqrt(true / K) * z[:, None, None]
    fits = np.stack(np.broadcast_arrays(thetas, thetas, true * (1 + z[:, None, None] / 10)), -1)
    law = replace(LAW, theta=theta, disjoint=variances * true[0], sliding=variances * true[1])
    return judge(law, Simulated(fits, ladder, K), lambda: ladder).verdict


@pytest.mark.parametrize("course", [FLAT, [0.5 + 5 / b for b in SIZES]], ids=["flat", "c/b"])
def test_a_settled_theta_passes_its_law_and_fails_one_that_is_a_tenth_off(course):
    assert verdict(course, 0.5) == "passed"
    assert verdict(course, 0.55) == "failed"
    assert verdict(course, 0.45) != "passed"
    assert verdict(course, 0.42) == "failed"


@pytest.mark.parametrize("factor", [0.85, 1.15])
def test_a_wrong_variance_fails_though_theta_is_right(factor):
    assert verdict(FLAT, 0.5, variances=factor) == "failed"


@pytest.mark.parametrize("theta", [0.5, 0.55, 0.6, 0.8])
def test_a_rising_theta_may_reach_any_higher_limit(theta):
    assert verdict((0.35, 0.40, 0.45, 0.50), theta) == "inconclusive"


def test_a_rising_theta_may_overshoot_but_does_not_start_far_above_its_limit():
    assert verdict((0.29, 0.30, 0.43, 0.58), 0.394) == "inconclusive"
    assert verdict((0.35, 0.40, 0.45, 0.50), 0.35) == "inconclusive"
    assert verdict((0.35, 0.40, 0.45, 0.50), 0.17) == "failed"


def test_a_slow_drift_passes_only_a_law_within_a_tenth_of_every_likely_limit():
    course = (0.44, 0.47, 0.49, 0.505)
    assert verdict(course, 0.525) == "passed"
    assert verdict(course, 0.48) == "inconclusive"
    assert verdict(course, 0.575) == "inconclusive"


def test_a_theta_that_has_only_just_stopped_rising_fails_no_higher_law():
    assert verdict((0.30, 0.42, 0.50, 0.52), 0.9) == "inconclusive"


def test_a_theta_that_stops_after_a_large_step_may_have_overshot():
    assert verdict((0.30, 0.42, 0.50, 0.52), 0.565) == "inconclusive"


def test_noise_that_hides_a_tenth_of_theta_passes_nothing():
    assert verdict(FLAT, 0.5, noise=0.4) == "inconclusive"
