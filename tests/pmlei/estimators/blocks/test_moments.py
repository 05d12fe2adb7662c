"""CFG, the madogram and the roots: their formulas, their errors, and their place in the library."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.integrate import dblquad

import pmlei
from pmlei._estimators.blocks.blocking import Blocking
from pmlei._estimators.blocks.moment_interval import cluster_variation
from pmlei._estimators.blocks.moment_theory import Madogram, Root
from pmlei.base import ArgumentError, notes_only
from tests.support import literal_moments as literal
from tests.support.command import run
from tests.support.short_series import short_series

NAMES = ["cfg", "madogram", "root"]
every = pytest.mark.parametrize("name", NAMES)
X = pmlei.models.ARMAX(0.5).simulate(4_000, rng=1)


@given(
    short_series(),
    st.integers(2, 9),
    st.sampled_from([("cfg", 2), ("madogram", 2), ("root", 2), ("root", 0.5), ("root", 16)]),
    st.sampled_from(["bb", "northrop", "bb-shifted"]),
    st.sampled_from(["sliding", "disjoint"]),
    st.sampled_from(["start", "end"]),
)
def test_each_equals_its_literal_form(series, b, method, variant, blocks, align):
    (x, groups), (name, p) = series, method
    assume(len(literal.block_starts(x, groups, b, "disjoint")) >= 2)
    options = {"variant": variant, "blocks": blocks, "align": align, "groups": groups}
    options |= {"p": p} if name == "root" else {}
    with notes_only():
        fit = getattr(pmlei, name)(x, b, clip=False, **options)
        plain = getattr(pmlei, name)(x, b, clip=False, reduce_bias=False, **options)

    def estimate(*position):
        xi = literal.pseudo_observations(x, groups, b, variant, blocks, align, *position)
        return literal.moment_estimate(name, xi, p)

    theta = min(estimate(), 1)
    a = 0 if name == "cfg" else 1 / p
    offset, curvature = (1 + a) / 2, (1 + a) / 2
    if name == "madogram":
        offset, curvature = (1 + 2 * theta) / (2 + 2 * theta), theta / (1 + theta)
    used = np.concatenate([x[stretch] for stretch in literal.stretches_of(x, groups, b)])
    shift = curvature / (b * np.mean(~np.isnan(used))) * (variant == "bb-shifted")
    corrected = estimate(offset * (1 + fit.cv2) / theta, b * fit.cv2)
    corrected /= 1 + curvature * (plain.se / estimate()) ** 2
    assert (fit.raw_theta, plain.theta + shift) == pytest.approx((estimate(),) * 2)
    saturated = any("say nothing" in note for note in fit.notes)
    assert fit.theta + shift == pytest.approx(estimate() if saturated else corrected)
    assert 0 < fit.se < math.inf


@pytest.mark.parametrize(
    ("moment", "derivative", "slope"),
    [
        (Root(0.0), lambda x: 1 / x, lambda t: -1 / t),
        (Root(0.5), lambda x: 0.5 / x**0.5, lambda t: -0.5 * math.gamma(1.5) / t**1.5),
        (Root(2.0), lambda x: 2 * x, lambda t: -4 / t**3),
        (Madogram(), lambda x: -math.exp(-x), lambda t: (1 + t) ** -2),
    ],
)
def test_the_variance_terms_equal_the_double_integral(moment, derivative, slope):
    theta, cv2 = 0.4, 0.7
    terms = moment.variance(theta)
    overlaps = {"disjoint": math.expm1, "sliding": lambda t: 2 * (math.expm1(t) / t - 1)}
    for blocks, overlap in overlaps.items():

        def integrand(x, sigma, overlap=overlap):
            y = sigma * x
            weight = derivative(x) * derivative(y) * math.exp(-theta * (x + y))
            return x * weight * (overlap(theta * y) - theta * y + theta * x * sigma * cv2)

        variance = 2 * dblquad(integrand, 0, 1, 0, 100, epsrel=1e-6)[0] / slope(theta) ** 2
        found = theta**2 * (getattr(terms, blocks) + cv2 * terms.per_cv2)
        assert found == pytest.approx(variance, rel=1e-5)


def test_the_roots_run_from_pml_to_cfg():
    gain = 3 - 4 * math.log(2)
    assert Root(1.0).variance(0.3) == pytest.approx((0.5, 0.5 - gain, 0.5))
    assert pmlei.root(X, 50, p=1).theta == pytest.approx(pmlei.pml(X, 50).theta, rel=0.01)
    limit, cfg = pmlei.root(X, 50, p=1000), pmlei.cfg(X, 50)
    assert (limit.theta, limit.se) == pytest.approx((cfg.theta, cfg.se), rel=0.002)


@pytest.mark.parametrize(("theta", "blocks"), [(0.25, "sliding"), (0.75, "disjoint")])
def test_with_32_blocks_the_bias_goes_and_the_interval_covers(theta, blocks):
    model, rng = pmlei.models.ARMAX(1 - theta), np.random.default_rng(1)
    samples = [pmlei.Sample(model.simulate(8192, rng=rng)) for _ in range(800)]
    for name in NAMES:
        with notes_only():
            options = {"blocks": blocks, "variant": "northrop", "clip": False}
            fits = [getattr(pmlei, name)(each, 256, **options) for each in samples]
        thetas = np.array([fit.theta for fit in fits])
        low, high = np.transpose([fit.confidence_interval() for fit in fits])
        # Blocks that cut through clusters add up to 1.5% to θ. The mean has an error of 0.7%,
        # and the coverage one of 0.008.
        assert thetas.mean() / theta == pytest.approx(1.01, abs=0.035)
        assert 0.92 <= np.mean((low <= theta) & (theta <= high)) <= 0.98


@pytest.mark.parametrize("blocks", ["sliding", "disjoint"])
def test_with_many_blocks_the_standard_error_matches_the_spread(blocks):
    model, rng, found = pmlei.models.ARMAX(0.5), np.random.default_rng(3), []
    for _ in range(400):
        with notes_only():
            sample = pmlei.Sample(model.simulate(2**16, rng=rng))
            fits = [getattr(pmlei, name)(sample, 256, blocks=blocks) for name in NAMES]
        found.append([(fit.theta, fit.se) for fit in fits])
    thetas, errors = np.transpose(found)
    # A spread over 400 replicates has a relative error of 3.5%.
    assert errors.mean(axis=1) == pytest.approx(thetas.std(axis=1), rel=0.12)


def test_the_correction_removes_the_bias_on_independent_data():
    rng = np.random.default_rng(2)
    with notes_only():
        fits = [pmlei.cfg(rng.random(8192), 256, variant="northrop") for _ in range(400)]
    # Each mean has an error of 0.004.
    assert np.mean([fit.raw_theta for fit in fits]) < 0.96
    assert np.mean([fit.unclipped_theta for fit in fits]) == pytest.approx(1, abs=0.02)


def test_the_score_interval_solves_its_equation():
    from scipy.stats import t

    fit = pmlei.cfg(X, 100)
    low, high = fit.confidence_interval(0.9)
    drop = math.log(fit.theta / low)
    variance = (fit.se / fit.theta) ** 2 + 2 * math.log(2) * (drop / 2) / (3901 / 100)
    assert drop == pytest.approx(t.ppf(0.95, 40) * math.sqrt(variance))
    assert high == pytest.approx(fit.confidence_interval(0.9, method="log")[1])
    assert low < fit.confidence_interval(0.9, method="log")[0]


def test_a_long_series_measures_its_clusters_on_256_blocks_or_more():
    x = pmlei.models.ARMAX(0.5).simulate(2**17, rng=1)
    sample = pmlei.Sample(x)
    pilot = pmlei.pml(x, 512, blocks="disjoint", bias="none")
    northrop = pmlei.pml(x, 512, blocks="disjoint", bias="none", variant="northrop")
    factor = pilot.sigma2 * (pilot.theta**2 / northrop.theta) ** 2
    found = cluster_variation(sample, Blocking(sample, 1024), 0.5)
    assert found == pytest.approx(2 * factor - 1)


@every
def test_each_works_wherever_a_blocks_method_does(name, tmp_path):
    expected = getattr(pmlei, name)(X, 50, blocks="disjoint")
    options = {"method": name, "blocks": "disjoint"}
    assert pmlei.block_path(X, [25, 50], **options).fits[1] == expected
    many = pmlei.estimate_many(X[:, None], block_size=50, **options)
    assert many["theta"].tolist() == [expected.theta]
    table = pmlei.compare_methods(X, block_size=50, blocks="disjoint", n_resamples=5)
    assert table.loc[name, "theta"] == expected.theta
    np.save(tmp_path / "x.npy", X)
    typed = ("estimate", tmp_path / "x.npy", "-m", name, "-b", 50, "--blocks", "disjoint")
    assert run(*typed, "--json").json()["theta"] == expected.theta
    assert getattr(pmlei, name)(-X, tail="lower").block_size == 63


def test_a_study_takes_them_by_name_and_with_options():
    from pmlei.studies import Estimator, Study

    estimators = {"cfg": "cfg", "madogram": "madogram", "fourth": Estimator("root", p=4)}
    study = Study({"m": pmlei.models.ARMAX(0.5)}, estimators, tuning=[64], n=8192, replicates=30)
    frame = study.run(workers=1).to_frame()
    assert len(frame) == 3
    assert frame["bias"].abs().max() < 0.05


def test_the_order_of_the_root_is_a_flag_and_is_checked(tmp_path):
    np.save(tmp_path / "x.npy", X)
    typed = ("estimate", tmp_path / "x.npy", "-m", "root", "-b", 50, "--json", "--p")
    assert run(*typed, 4).json()["theta"] == pmlei.root(X, 50, p=4).theta
    assert "--p must lie between" in run(*typed, 0).err
    for p in (-1, 0.01, 1e9, math.inf, "2", None):
        with pytest.raises(ArgumentError, match=r"^p must"):
            pmlei.root(X, 50, p=p)


@every
def test_few_blocks_and_ties_are_warned_of(name):
    function = getattr(pmlei, name)
    with pytest.warns(pmlei.FewBlocksWarning):
        assert function(X, 800).se > 0
    with pytest.raises(pmlei.InputError, match="fewer than 2 blocks"):
        function(X, 2001)
    with pytest.warns(pmlei.TiesWarning) as caught:
        fit = function(np.arange(400) % 2, 10)
    assert (fit.theta, fit.se > 0) == (1, True)
    assert any("say nothing" in str(each.message) for each in caught)


def test_a_cap_on_the_highest_values_is_warned_of_where_it_matters():
    x = pmlei.models.ARMAX(0.5).simulate(40_000, rng=1)
    capped = np.minimum(x, np.quantile(x, 0.9975))
    with pytest.warns(pmlei.TiesWarning, match="The highest values tie"):
        assert pmlei.cfg(capped, 80).theta > 1.15 * pmlei.cfg(x, 80).theta
    fit = pmlei.madogram(capped, 80)
    assert fit.theta == pytest.approx(pmlei.madogram(x, 80).theta, rel=0.05)
    assert not fit.notes
