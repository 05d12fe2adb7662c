"""The threshold estimators against their definitions."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from mpmath import diff
from scipy import stats
from scipy.integrate import quad

import pmlei
from pmlei._estimators.thresholds.gaps_likelihood import GapsLikelihood, LikelihoodRatio
from pmlei._estimators.thresholds.threshold import sample_quantile
from pmlei._kernels.times import truncation_factor
from pmlei.base import as_sample
from tests.support import literal_competitors as literal

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")

MODEL = pmlei.models.MovingMaxima([2, 1, 0, 1])
seeds = st.integers(0, 2**32)


def marks(n, positions):
    x = np.zeros(n)
    x[list(positions)] = 1
    return x


@given(seeds, st.sampled_from([2, 3, 21, 101, 20_001]), st.integers(1, 999), st.booleans())
def test_quantile_is_numpys_to_the_last_bit(seed, n, per_mille, tied):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=n).round(1 if tied else 15)
    x = np.insert(x, rng.integers(n, size=seed % 3), np.nan)
    assume(np.nanmin(x) < np.nanmax(x))
    q = per_mille / 1000
    assert sample_quantile(as_sample(x), q) == np.nanquantile(x, q)


@given(seeds, st.integers(10, 300), st.sampled_from([0.2, 0.7, 0.9]))
def test_intervals_iwls_and_suveges(seed, n, q):
    x = MODEL.simulate(n, rng=seed)
    u = np.quantile(x, q)
    t = literal.times([x], u)
    assume(t.size and t.max() > 1)
    assert pmlei.intervals(x, quantile=q, clip=False).theta == pytest.approx(literal.intervals(t))
    if (theta := literal.iwls(t)) is not None:
        fit = pmlei.iwls(x, quantile=q)
        assert (fit.theta, fit.converged) == (pytest.approx(theta), True)
    total, long = np.mean(x > u) * (t - 1).sum(), (t > 1).sum()
    a = total + t.size + long
    root = (a - math.sqrt(a**2 - 8 * long * total)) / (2 * total)
    assert pmlei.suveges(x, quantile=q).theta == pytest.approx(root)


@settings(max_examples=20)
@given(seeds, st.sampled_from(["kgaps", "dgaps"]), st.sampled_from([1, 2.5]), st.booleans())
def test_gaps_likelihood_and_test_over_groups(seed, model, limit, censored):
    x, labels = MODEL.simulate(300, rng=seed), np.repeat([0, 1, 2], 100)
    u = np.quantile(x, 0.9)
    options = {model[0]: limit, "censored": censored, "groups": labels}
    fit = getattr(pmlei, model)(x, threshold=u, **options)
    assume(0 < fit.theta < 1)
    terms = literal.gap_terms(np.split(x, 3), u, limit, model, censored)

    def total(theta):
        return sum(term(theta) for term in terms)

    assert fit.log_likelihood == pytest.approx(float(total(fit.theta)))
    assert float(diff(total, fit.theta)) == pytest.approx(0, abs=1e-9)
    assert fit.se == pytest.approx(float(-diff(total, fit.theta, 2)) ** -0.5)
    for end in fit.confidence_interval(0.95):
        assert end == 1 or 2 * (fit.log_likelihood - total(end)) == pytest.approx(3.841458821)
    test = pmlei.information_matrix_test(x, thresholds=[u], **options)
    expected = literal.information_matrix_statistic(terms, fit.theta)
    assert test.statistic[0, 0] == pytest.approx(expected)


def test_expected_information_counts_the_ends_of_every_group():
    one = marks(40, [4, 5, 6, 14, 16, 29, 30, 32])
    for function in (pmlei.kgaps, pmlei.dgaps):
        single = function(one, threshold=0.5, information="expected")
        four = function(np.tile(one, 4), threshold=0.5, groups=np.repeat(range(4), 40))
        assert four.se_expected == pytest.approx(single.se / 2)


def test_profile_information_gives_the_binomial_variance_at_high_thresholds():
    x = pmlei.models.ARMAX(0.7).simulate(500_000, rng=1)
    plain, fit = (pmlei.kgaps(x, quantile=0.998, information=i) for i in ("observed", "profile"))
    assert fit.se**2 == pytest.approx(fit.theta * (1 - fit.theta) / fit.n_exceedances, rel=0.01)
    widening = np.ptp(fit.confidence_interval()) / np.ptp(plain.confidence_interval())
    assert widening == pytest.approx(math.sqrt(2 - fit.theta), rel=0.01)


def test_dgaps_takes_the_higher_of_two_peaks_and_its_interval_spans_both():
    likelihood, grid = GapsLikelihood(760, 200, 223.0, 1.238), np.linspace(0.001, 1, 1_000)
    heights = 760 * np.log1p(-grid * np.exp(-1.238 * grid)) + 200 * np.log(grid) - 223 * grid
    accepted = grid[heights >= heights.max() - 3.8415 / 2]
    assert np.diff(accepted).max() > 0.1
    assert likelihood.maximiser() == grid[heights.argmax()] == 1
    limits = LikelihoodRatio(1.0, math.nan, likelihood=likelihood).limits(0.95, "likelihood")
    assert limits == pytest.approx(accepted[[0, -1]], abs=0.001)


@pytest.mark.parametrize("level", [0.8, 0.9, 0.95])
@pytest.mark.parametrize(
    ("short", "power", "total", "d"),
    [*((760, 200, total, 1.238) for total in (222.0, 225.0, 226.0, 228.0)), (463, 13, 67.0, 5.1)],
)
def test_the_interval_spans_each_peak_that_the_test_accepts(short, power, total, d, level):
    likelihood, grid = GapsLikelihood(short, power, total, d), np.linspace(0.001, 1, 1_000)
    heights = short * np.log1p(-grid * np.exp(-d * grid)) + power * np.log(grid) - total * grid
    accepted = grid[2 * (heights.max() - heights) <= stats.chi2.ppf(level, 1)]
    ratio = LikelihoodRatio(likelihood.maximiser(), math.nan, likelihood=likelihood)
    assert ratio.limits(level, "likelihood") == pytest.approx(accepted[[0, -1]], abs=0.0011)


def test_dgaps_warns_where_it_may_have_two_peaks():
    with pytest.warns(pmlei.PmleiWarning, match="spurious peak"):
        pmlei.dgaps(MODEL.simulate(500, rng=1), quantile=0.8, d=6)


def test_truncation_factor_is_the_ratio_of_moments():
    stretches, rate = np.array([[0, 30], [30, 200]]), 0.02

    def moment(power):
        def density(t, length):
            return t**power * (length - t) * math.exp(-rate * t)

        return sum(quad(density, 0, length, args=(length,))[0] for length in (30, 170))

    expected = 2 * moment(1) ** 2 / (moment(0) * moment(2))
    assert truncation_factor(stretches, rate) == pytest.approx(expected)


def test_runs_on_paper():
    # Cluster sizes 3, 1, 1, 2, 1, whose squared deviations from 8/5 sum to 3.2.
    x = marks(40, [4, 5, 6, 14, 16, 29, 30, 32])
    fit = pmlei.runs(x, threshold=0.5)
    assert (fit.theta, fit.se) == pytest.approx((5 / 8, 5 / 8 * math.sqrt(3.2) / 8))
    for end in fit.confidence_interval():
        se_at_end = fit.se * math.sqrt(end * (1 - end) / (5 / 8 * 3 / 8))
        assert abs(end - 5 / 8) / se_at_end == pytest.approx(1.959964)
    assert pmlei.runs(x, threshold=0.5, run_length=2).theta == 3 / 8
