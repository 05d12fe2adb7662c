import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pmlei
from tests.support.literal_pml import bb_sigma2, pseudo_observations

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")


@pytest.mark.parametrize("alpha", [0, 0.75])
def test_equals_the_literal_formula(alpha):
    n, b = 900, 60
    x = pmlei.models.ARMAX(alpha).simulate(n, rng=5)
    fit = pmlei.pml(x, b, variance="stable")
    pilot = round(math.sqrt(n / min(fit.raw_theta, 1)) / 2)
    covered = x[: n // pilot * pilot]
    z, y = (
        pseudo_observations(covered, range(0, covered.size, pilot), pilot, northrop, False).mean()
        for northrop in (False, True)
    )
    factor = max(bb_sigma2(covered, pilot) * y**2 / z**4, 0.5)
    lags = np.abs(np.subtract.outer(range(n - b + 1), range(n - b + 1)))
    overlap = np.mean(np.maximum(b - lags, 0) / (b + lags))
    assert fit.se == pytest.approx(fit.raw_theta * math.sqrt((factor - 1) * b / n + overlap))


def test_disjoint_blocks_divide_the_factor_by_their_number():
    x = np.random.default_rng(1).random(900)
    x[::5] += 1
    # Peaks at even steps vary less than independent ones, so the factor is at its floor.
    fit = pmlei.pml(x, 60, blocks="disjoint", variance="stable")
    assert fit.se == pytest.approx(fit.raw_theta * math.sqrt(0.5 / 15))


@given(st.integers(0, 2**32), st.integers(2, 40), st.sampled_from([np.asarray, np.sort]))
def test_is_always_positive(seed, b, arrange):
    x = arrange(np.random.default_rng(seed).random(80))
    for blocks in ("sliding", "disjoint"):
        assert 0 < pmlei.pml(x, b, blocks=blocks, variance="stable").se < math.inf


def test_tends_to_the_asymptotic_variance():
    fit = pmlei.pml(pmlei.models.ARMAX(0.5).simulate(4_000_000, rng=6), 4000, variance="stable")
    # v̂ rests on 2,800 blocks, which leaves a relative error of about 7% in the sliding factor.
    expected = (8 * math.log(2) - 5 + 0.5) / 2
    assert fit.sigma2 * fit.raw_theta**2 == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize("alpha", [0.25, 0.75])
def test_covers_with_long_blocks_and_is_less_noisy_than_the_papers(alpha):
    rng, runs = np.random.default_rng(7), 400
    series = [pmlei.models.ARMAX(alpha).simulate(8192, rng=rng) for _ in range(runs)]
    stable, paper = ([pmlei.pml(x, 512, variance=v) for x in series] for v in ("stable", "paper"))
    covered = sum(
        low <= 1 - alpha <= high for low, high in (f.confidence_interval() for f in stable)
    )
    assert stats.binomtest(covered, runs, 0.94, alternative="less").pvalue > 0.001
    noise = [np.std([f.sigma2 * f.raw_theta**2 for f in fits]) for fits in (stable, paper)]
    assert noise[0] < noise[1]
