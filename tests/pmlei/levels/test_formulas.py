"""The fit and its intervals, against their definitions."""

import math

import numpy as np
import pytest
from scipy import stats

import pmlei
from tests.support import literal_levels as literal

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")
X = np.log(pmlei.models.ARMAX(0.5).simulate(18_250, rng=3))
KINDS = ("integrated", "profile", "normal")
METHODS = ("peaks", "exceedances")


def fit_of(peaks, periods=100, **options):
    """The peaks spread evenly over 40 years of 50 values, with a threshold of 0."""
    x = np.full(2000, -1.0)
    x[np.linspace(0, 1999, peaks.size).astype(int)] = peaks
    return pmlei.return_levels(x, periods, per_year=50, threshold=0, run_length=1, **options)


def pareto(shape, size, seed=1):
    return stats.genpareto.rvs(shape, scale=2, size=size, random_state=seed)


@pytest.mark.parametrize("shape", [-0.4, 0, 0.3, 2])
def test_estimates_and_errors(shape):
    peaks = pareto(shape, 200)
    fit = fit_of(peaks)
    best = literal.fitted(peaks)
    assert [fit.scale, fit.shape] == pytest.approx(best, abs=1e-6)
    assert fit.log_likelihood == pytest.approx(literal.log_likelihood(peaks, *best))
    r = 5 / -math.log(0.99)
    assert fit.return_levels[0] == pytest.approx(literal.excess_for(*best, r), rel=1e-5)
    steps = 1e-4 * np.eye(2)

    def slope(function, point):
        return np.array([function(point + h) - function(point - h) for h in steps]) / 2e-4

    curvature = slope(lambda p: slope(lambda q: literal.log_likelihood(peaks, *q), p), best)
    assert fit.covariance == pytest.approx(np.linalg.inv(-curvature), rel=1e-3)
    gradient = slope(lambda p: literal.excess_for(*p, r), best)
    variance = gradient @ fit.covariance @ gradient
    assert fit.se_given_rate[0] ** 2 == pytest.approx(variance, rel=1e-4)
    from_rate = (fit.scale * r**fit.shape) ** 2 * 0.9 / 200
    assert fit.se[0] ** 2 == pytest.approx(variance + from_rate, rel=1e-4)


@pytest.mark.parametrize(
    ("shape", "size", "period"),
    [(0.2, 150, 100), (-0.3, 80, 100), (-0.3, 15, 20), (0.8, 20, 1000), (0.1, 60, 2)],
)
def test_profile_limits_lie_at_the_critical_deviance(shape, size, period):
    peaks = pareto(shape, size)
    fit = fit_of(peaks, period, interval="profile", level=0.9)
    for limit in (fit.low[0], fit.high[0]):
        deviance = literal.profile_deviance(peaks, 2000, 50, period, limit)
        assert deviance == pytest.approx(stats.chi2.ppf(0.9, 1), abs=2e-3)


def test_a_narrow_profile_interval_lies_at_its_own_deviance():
    peaks = pareto(0.2, 150)
    fit = fit_of(peaks, interval="profile", level=0.5)
    deviance = literal.profile_deviance(peaks, 2000, 50, 100, fit.high[0])
    assert deviance == pytest.approx(stats.chi2.ppf(0.5, 1), abs=2e-3)


@pytest.mark.parametrize(("shape", "period"), [(0.2, 100), (-0.15, 100), (0.1, 3)])
def test_integrated_limits_cut_off_equal_weights(shape, period):
    # In order of size, the peaks depend strongly on their neighbours.
    peaks = pareto(shape, 120)
    peaks[:50].sort()
    fit = fit_of(peaks, period)
    assert fit.design_effect > 1.2
    log_r, variance = math.log(3 / -math.log(1 - 1 / period)), fit.design_effect * 0.94 / 120
    weights = [
        literal.integrated_weight(peaks, log_r, variance, fit.design_effect, limit)
        for limit in (fit.low[0], fit.high[0])
    ]
    # The product takes the measure's density at the likeliest ξ for each ξ/σ, and log r as skewed.
    assert weights == pytest.approx([0.025, 0.975], abs=0.003)


def test_a_shape_of_zero_is_no_special_case():
    # The score in ξ vanishes at 0 when the second moment is twice the squared mean.
    rest = pareto(0, 99, seed=2) + 0.3
    last = np.roots([98, -4 * rest.sum(), 100 * rest @ rest - 2 * rest.sum() ** 2]).max()
    peaks = np.append(rest, last)
    at_zero, log_r = fit_of(peaks), math.log(2.5 / -math.log(0.99))
    assert at_zero.shape == pytest.approx(0, abs=1e-12)
    assert at_zero.return_levels[0] == pytest.approx(peaks.mean() * log_r, rel=1e-11)
    assert at_zero.period_of(at_zero.return_levels[0]) == pytest.approx(100)
    for nudge in (1e-9, -1e-7, 1e-5):
        near = fit_of(np.append(rest, last + nudge))
        for kind in KINDS:
            expected = at_zero.to_frame(method=kind).to_numpy()
            assert near.to_frame(method=kind).to_numpy() == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("factor", "shift"), [(1e-2, 0), (1e6, 0), (1e-200, 0), (-3, 1e4)])
def test_units_and_tail_do_not_matter(method, factor, shift):
    base = pmlei.return_levels(X, per_year=365, method=method)
    tail = "upper" if factor > 0 else "lower"
    fit = pmlei.return_levels(factor * X + shift, per_year=365, method=method, tail=tail)
    assert fit.shape == pytest.approx(base.shape, abs=1e-9)
    assert (fit.return_levels - shift) / factor == pytest.approx(base.return_levels, rel=1e-9)
    assert (fit.ignoring_clusters - shift) / factor == pytest.approx(base.ignoring_clusters)
    assert fit.se / abs(factor) == pytest.approx(base.se, rel=1e-8)
    assert fit.scale_se / abs(factor) == pytest.approx(base.scale_se, rel=1e-8)
    assert fit.period_of(fit.return_levels) == pytest.approx(base.periods)
    for kind in KINDS:
        limits = (np.array(fit.confidence_interval(method=kind)) - shift) / factor
        expected = np.array(base.confidence_interval(method=kind))
        assert limits[:: 1 if factor > 0 else -1] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_long_record_finds_the_true_level_and_the_cost_of_ignoring_clusters(method):
    x = np.log(pmlei.models.ARMAX(0.75).simulate(1_000_000, rng=1))
    fit = pmlei.return_levels(x, 10, per_year=365, quantile=0.99, method=method)
    truth = math.log(0.25 * 365 / -math.log(0.9))
    assert fit.se[0] < 0.1
    assert fit.return_levels[0] == pytest.approx(truth, abs=3 * fit.se[0])
    assert fit.ignoring_clusters[0] == pytest.approx(truth + math.log(4), abs=0.5)
    assert fit.theta == pytest.approx(0.25, abs=0.02)


def test_chance_within_years():
    fit = pmlei.return_levels(X, [10, 100], per_year=365)
    assert fit.chance_of(fit.return_levels) == pytest.approx([0.1, 0.01])
    assert fit.chance_of(fit.return_levels[1], 30) == pytest.approx(1 - 0.99**30)


def test_theta_may_come_from_any_fit():
    def levels(**options):
        return pmlei.return_levels(X, 100, per_year=365, method="exceedances", **options)

    own, given = levels(run_length=2), levels(theta=pmlei.kgaps(X, quantile=0.98, k=2))
    assert (given.theta, given.theta_se) == (own.theta, own.theta_se)
    assert given.return_levels == pytest.approx(own.return_levels)
    blocks = pmlei.pml(X, 400)
    uncertain, known = levels(theta=blocks), levels(theta=blocks.theta)
    assert uncertain.theta_se == blocks.se
    assert any("taken as known" in note for note in known.notes)
    r = uncertain.rate / (1 - 0.99 ** (1 / (365 * blocks.theta)))
    level = uncertain.threshold + literal.excess_for(uncertain.scale, uncertain.shape, r)
    assert uncertain.return_levels[0] == pytest.approx(level)
    for kind in KINDS:
        widths = [np.ptp(fit.confidence_interval(method=kind)) for fit in (known, uncertain)]
        assert widths[0] < widths[1]


def test_the_default_intervals_cover_where_lites_does_not():
    rng, truth = np.random.default_rng(1), math.log(0.25 * 365 / -math.log(0.99))
    options = [{}, {"method": "exceedances"}, {"method": "exceedances", "sandwich": 1}]
    covered = np.zeros(3)
    for _ in range(100):
        sample = pmlei.Sample(np.log(pmlei.models.ARMAX(0.75).simulate(18_250, rng=rng)))
        fits = [pmlei.return_levels(sample, 100, per_year=365, **each) for each in options]
        covered += [fit.low[0] < truth < fit.high[0] for fit in fits]
    # At 0.95, the count has a standard deviation of 2.2.
    assert min(covered[:2]) >= 88
    assert covered[2] < 70
