"""The threshold at a quantile, by each of its three routes."""

import numpy as np
import pytest

import pmlei
from pmlei._estimators.thresholds.threshold import sample_quantile

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")


@pytest.mark.parametrize("n", [1_000, 20_000], ids=["sorted", "partitioned"])
@pytest.mark.parametrize("ranked", [False, True], ids=["alone", "after a blocks fit"])
def test_it_is_numpys(n, ranked):
    x = np.random.default_rng(n).standard_normal(n)
    sample = pmlei.Sample(x)
    if ranked:
        pmlei.pml(sample, 20)
    for probability in (0.3, 0.9, 0.97, 0.99, 0.9999, 1.0):
        assert sample_quantile(sample, probability) == np.quantile(x, probability)


def test_a_ranking_that_left_values_out_is_not_used():
    x = np.random.default_rng(1).standard_normal(1_000)
    x[-5:] += 9
    sample = pmlei.Sample(x, groups=np.arange(x.size) >= 995)
    pmlei.pml(sample, 20)
    assert sample_quantile(sample, 0.99) == np.quantile(x, 0.99)


@pytest.mark.parametrize(
    ("low", "high"),
    [(-np.inf, 0.0), (0.0, np.inf)],
    ids=["above minus infinity", "below infinity"],
)
def test_beside_an_infinite_value_it_is_finite_and_keeps_the_exceedances(low, high):
    x = np.concatenate((low - np.arange(90), high + np.arange(10)))
    threshold = sample_quantile(pmlei.Sample(np.random.default_rng(1).permutation(x)), 0.9)
    assert threshold == pytest.approx(0, abs=1e-300)
    assert (x > threshold).sum() == 10


@pytest.mark.parametrize(("n", "highest"), [(30, 0.69), (400, 0.95), (50_000, 0.99)])
def test_the_default_grid_leaves_enough_exceedances(n, highest):
    path = pmlei.threshold_path(np.random.default_rng(1).random(n), method="runs")
    assert (len(path.fits), path.fits[-1].quantile) == (20, highest)
