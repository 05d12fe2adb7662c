import dataclasses
import json
import math
import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import pmlei
from tests.support.shared import needs_shared, shared_series

X = pmlei.models.ARMAX(0.5).simulate(8192, rng=1)
FIT = pmlei.pml(X, 64)


def test_normal_and_log_intervals():
    z = stats.norm.ppf([0.05, 0.95])
    assert FIT.confidence_interval(0.9) == pytest.approx(FIT.theta + z * FIT.se)
    expected = FIT.theta * np.exp(z * FIT.se / FIT.theta)
    assert FIT.confidence_interval(0.9, method="log") == pytest.approx(expected)


def test_the_likelihood_interval_is_where_the_adjusted_likelihood_drops():
    def excess(theta):
        ratio, weight = theta / FIT.theta, (FIT.raw_theta / FIT.se) ** 2
        return 2 * weight * (ratio - 1 - math.log(ratio)) - stats.chi2.ppf(0.95, 1)

    expected = optimize.brentq(excess, 0.01, FIT.theta), optimize.brentq(excess, FIT.theta, 2)
    assert FIT.confidence_interval(method="likelihood") == pytest.approx(expected)


@needs_shared
def test_intervals_match_exdex():
    x = shared_series("newlyn")[:200] + np.arange(1, 201) * 1e-9
    fit = pmlei.pml(x, 20, variant="northrop", variance="exdex-bb")
    assert fit.confidence_interval() == pytest.approx((0.312597593561, 0.422252254384), abs=1e-10)
    # exdex interpolates its limits on a grid, so compare at a point of that grid instead.
    theta, drop = 0.318080326602, 2.195564377138
    low, _ = fit.confidence_interval(stats.chi2.cdf(2 * drop, 1), method="likelihood")
    assert low == pytest.approx(theta, abs=1e-10)


def test_the_disjoint_interval_covers():
    rng, runs = np.random.default_rng(2), 400
    fits = [
        pmlei.pml(pmlei.models.ARMAX(0.5).simulate(2**16, rng=rng), 512, blocks="disjoint")
        for _ in range(runs)
    ]
    covered = sum(low < 0.5 < high for low, high in (fit.confidence_interval() for fit in fits))
    assert stats.binomtest(covered, runs, 0.95).pvalue > 0.001


def test_clipping_is_reported_and_can_be_turned_off():
    x = pmlei.models.IID().simulate(8192, rng=3)
    clipped, free = (pmlei.pml(x, 8, blocks="disjoint", clip=clip) for clip in (True, False))
    assert (clipped.theta, clipped.clipped, clipped.confidence_interval()[1]) == (1, True, 1)
    assert free.theta == clipped.unclipped_theta > 1
    assert f"clipped to 1 from {free.theta:.4f}" in str(clipped)
    assert (free.clipped, free.notes) == (False, ())


def test_a_negative_variance_is_never_silent():
    x = pmlei.models.ARMAX(0.75).simulate(8192, rng=4)
    with pytest.warns(pmlei.VarianceWarning, match="not positive"):
        fit, rank = pmlei.pml(x, 2), pmlei.pml(x, 2, bias="rank")
    assert fit.sigma2 < 0
    assert math.isnan(fit.se)
    assert fit.theta == rank.theta
    assert "only the first term" in str(fit)
    with pytest.warns(pmlei.VarianceWarning, match="no standard error"):
        assert np.isnan(fit.confidence_interval(method="likelihood")).all()
    assert json.loads(json.dumps(fit.to_dict(), allow_nan=False))["low"] is None


def test_the_result_is_plain_frozen_and_portable():
    shown = FIT.to_dict()
    assert (shown["low"], shown["high"]) == FIT.confidence_interval()
    assert (shown["n"], shown["block_size"], shown["n_blocks"]) == (8192, 64, 128)
    assert type(FIT.theta) is type(FIT.se) is float
    assert f"{FIT.theta:.4f}" in str(FIT)
    assert pickle.loads(pickle.dumps(FIT)).to_dict() == shown
    with pytest.raises(dataclasses.FrozenInstanceError):
        FIT.raw_theta = 0.5


@pytest.mark.parametrize("options", [{"level": 95}, {"level": 0}, {"method": "bootstrap"}])
def test_bad_interval_options(options):
    with pytest.raises(pmlei.InputError, match=str(next(iter(options.values())))) as caught:
        FIT.confidence_interval(**options)
    assert caught.value.argument in options
