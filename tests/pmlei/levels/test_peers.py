"""Against the recorded results of lite, evd, extRemes and pyextremes."""

import json
import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import pmlei
from tests.support.shared import SHARED, needs_shared, shared_series

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")]
# What the other packages call the 100-year level.
BETWEEN_CLUSTERS = -1 / math.expm1(-1 / 100)


class Case:
    def __init__(self, name):
        recorded = json.loads((SHARED / "reference" / "peer-results.json").read_text())
        self.name, self.peers, setup = name, recorded["peers"], recorded["data"][name]
        self.x = shared_series(name)
        self.closed_up = self.x[~np.isnan(self.x)]
        self.options = {"threshold": setup["u"], "run_length": setup["k"], "per_year": setup["ny"]}
        # lite takes each column of a matrix for a group, and else each value.
        self.own_sandwich = {"sandwich": 1}
        if name == "cheeseboro":
            self.own_sandwich = {"sandwich": "groups", "groups": np.arange(self.x.size) // 744}

    def results(self, peer):
        return [call["value"] for call in self.peers[peer]["results"][self.name]]

    def as_lite(self, x, periods, **options):
        return pmlei.return_levels(x, periods, method="exceedances", **self.options | options)

    def peaks(self):
        return pmlei.return_levels(self.closed_up, BETWEEN_CLUSTERS, **self.options)


@pytest.fixture(params=["newlyn", "cheeseboro"])
def case(request):
    return Case(request.param)


def assert_same_level(fit, i, recorded):
    low, high = fit.confidence_interval(method="normal")
    assert [low[i], fit.return_levels[i], high[i]] == approx(
        list(recorded["rl_sym"].values()), rel=2e-4
    )
    assert fit.se[i] == approx(recorded["rl_se"]["se"], rel=1e-3)
    if recorded["rl_prof"]:
        limits = recorded["rl_prof"]["lower"], recorded["rl_prof"]["upper"]
        assert (fit.low[i], fit.high[i]) == approx(limits, rel=5e-4)


def test_lite_at_its_defaults(case):
    whole, _, _, ten, hundred, unadjusted, unclustered, _ = case.results("lite")
    fit = case.as_lite(case.x, [10, 100], **case.own_sandwich)
    found = [fit.rate, fit.scale, fit.shape, fit.theta]
    assert found == approx(list(whole["coef"].values()), rel=1e-3)
    covariance = np.array(whole["vcov"]["values"])
    assert fit.covariance == approx(covariance[1:3, 1:3], rel=2e-3)
    assert [fit.rate_se**2, fit.theta_se**2] == approx(np.diag(covariance)[[0, 3]], rel=1e-6)
    assert_same_level(fit, 0, ten)
    assert_same_level(fit, 1, hundred)
    assert fit.ignoring_clusters[1] == approx(unclustered["rl_sym"]["mle"], rel=1e-4)
    plain = case.own_sandwich | {"sandwich": "none"}
    assert_same_level(case.as_lite(case.x, 100, **plain), 0, unadjusted)
    assert_same_level(case.as_lite(case.x, 100, run_length=0, **case.own_sandwich), 0, unclustered)


def test_lite_with_blocks_of_scores(case):
    recorded = case.results("lite")[-1]
    fit = case.as_lite(case.closed_up, 100, sandwich=100)
    errors = [fit.rate_se, fit.scale_se, fit.shape_se, fit.theta_se]
    assert errors == approx(list(recorded["se"].values()), rel=1e-3)
    assert_same_level(fit, 0, recorded["rl100"])


def test_evd(case):
    first, converged, _, level, _ = case.results("evd")
    fit = case.peaks()
    assert (fit.n_clusters, fit.n_exceedances) == (first["nhigh"], first["nat"])
    assert (fit.rate, fit.theta) == approx((first["pat"], first["extind"]), rel=1e-12)
    assert 0 <= first["deviance"] + 2 * fit.log_likelihood < 1e-5
    assert [fit.scale, fit.shape] == approx(list(converged["estimate"].values()), rel=2e-4)
    assert [fit.scale_se, fit.shape_se] == approx(list(converged["se"].values()), rel=2e-4)
    assert fit.return_levels[0] == approx(level["estimate"]["rlevel"], rel=2e-5)
    assert fit.se_given_rate[0] == approx(level["se"]["rlevel"], rel=2e-4)


def test_extremes_and_pyextremes(case):
    recorded, fit = case.results("extRemes")[-1], case.peaks()
    low, level, high = recorded["rl100"]
    assert [fit.scale, fit.shape] == approx(list(recorded["par"].values()), rel=1e-4)
    assert fit.return_levels[0] == approx(level, rel=1e-5)
    assert fit.return_levels[0] == approx(case.results("pyextremes")[0]["rl100"], rel=5e-5)
    assert fit.se[0] == approx((high - low) / 2 / 1.959964, rel=1e-2)
    # What remains is the rate's part, which in extRemes's limits has r^-ξ where r^ξ belongs.
    own_part = fit.se[0] ** 2 - fit.se_given_rate[0] ** 2
    theirs = own_part * (100 * fit.clusters_per_year) ** (-4 * fit.shape)
    se = math.sqrt(fit.se_given_rate[0] ** 2 + theirs)
    assert se == approx((high - low) / 2 / 1.959964, rel=2e-4)


def test_the_default_run_length_is_that_of_extremes(case):
    recorded = case.results("extRemes")[0]
    fit = pmlei.return_levels(case.closed_up, **case.options | {"run_length": None})
    assert (fit.run_length, fit.n_clusters) == (
        recorded["run.length"],
        recorded["number.of.clusters"],
    )
