import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pmlei
from pmlei._kernels.rsf_theory import best_a
from tests.support import literal_competitors as literal

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")

ARMAX = pmlei.models.ARMAX(0.5)


@st.composite
def stretches_and_block_size(draw):
    b, tied = draw(st.integers(2, 12)), draw(st.booleans())
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    groups = []
    for _ in range(draw(st.integers(1, 3))):
        n = b * draw(st.integers(2, 12)) + (0 if tied else draw(st.integers(0, b - 1)))
        x = np.log(ARMAX.simulate(n, rng=rng))
        groups.append(x.round() if tied else x)
    assume(np.ptp(np.concatenate(groups)) > 0)
    return groups, b


def call(function, groups, b, **options):
    labels = np.repeat(np.arange(len(groups)), [group.size for group in groups])
    return function(np.concatenate(groups), b, groups=labels, clip=False, **options)


@settings(max_examples=300)
@given(stretches_and_block_size(), st.sampled_from([0.2, 0.5, 1, 1.7, 4, 50]), st.booleans())
def test_rsf_at_a_fixed_level_is_the_definition(case, tau, sliding):
    theta, reached, c2 = literal.rsf_at_level(*case, tau, sliding)
    options = {"tau": tau, "blocks": "sliding" if sliding else "disjoint", "reduce_bias": False}
    if math.isnan(theta):
        with pytest.raises(pmlei.InputError, match="no exceedances"):
            call(pmlei.rsf, *case, **options)
        return
    fit = call(pmlei.rsf, *case, **options)
    assert fit.theta == pytest.approx(theta)
    if math.isfinite(theta):
        assert (fit.tau, fit.cv2) == pytest.approx((reached, c2), abs=1e-10)


@pytest.mark.parametrize("sliding", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_rsf_chooses_its_level_then_reduces_the_bias(seed, sliding):
    b, k = 40, 100
    x = ARMAX.simulate(b * k, rng=seed)
    pilot, _, c2 = literal.rsf_at_level([x], b, 1, sliding)
    theta, tau, c2 = literal.rsf_at_level([x], b, literal.rsf_best_a(c2, sliding) / pilot, sliding)
    fit = pmlei.rsf(x, b, blocks="sliding" if sliding else "disjoint")
    assert (fit.raw_theta, fit.tau) == pytest.approx((theta, tau))
    terms = theta * tau, c2, sliding
    assert fit.theta == pytest.approx(theta * (1 - literal.rsf_bias(*terms) / k))
    assert fit.se == pytest.approx(theta * math.sqrt(literal.rsf_variance(*terms) / k))


@pytest.mark.parametrize("sliding", [True, False])
@pytest.mark.parametrize("c2", [0, 1e-4, 0.01, 0.5, 3, 100, 1e5])
def test_best_level_minimises_the_variance(c2, sliding):
    assert best_a(c2, sliding) == pytest.approx(literal.rsf_best_a(c2, sliding), abs=1e-5)


@settings(max_examples=150)
@given(stretches_and_block_size(), st.sampled_from([(0.7, 1.3), (0.05, 0.4), (1.0, 2.5)]))
def test_robert_is_the_mean_over_levels(case, levels):
    expected = literal.robert(*case, *levels)
    if math.isnan(expected):
        with pytest.raises(pmlei.InputError, match="no exceedances"):
            call(pmlei.robert, *case, tau_range=levels)
    else:
        assert call(pmlei.robert, *case, tau_range=levels).theta == pytest.approx(expected)


def test_on_paper():
    # The four largest values fall in two of four blocks.
    x = [9, 8, 0, 1, 7, 6, 2, 3]
    assert pmlei.rsf(x, 2, blocks="disjoint", tau=1).raw_theta == pytest.approx(math.log(2))
    assert pmlei.rsf(x, 2, tau=1).raw_theta == pytest.approx(math.log(7 / 2))


@pytest.mark.parametrize(("name", "options"), [("rsf", {"tau": 1}), ("robert", {})])
def test_an_exceedance_in_every_block_gives_one_and_says_why(name, options):
    x = np.tile([5.0, 0, 1, 2], 20) + np.linspace(0, 0.5, 80)
    with pytest.warns(pmlei.FewBlocksWarning, match="Every block holds an exceedance"):
        fit = getattr(pmlei, name)(x, 4, **options)
    assert (fit.theta, fit.unclipped_theta) == (1, math.inf)
    assert fit.to_dict()["se"] is fit.to_dict()["low"] is None


def test_the_chosen_level_leaves_an_empty_block():
    fits = [pmlei.rsf(ARMAX.simulate(40, rng=seed), 10) for seed in range(200)]
    assert all(0 < fit.raw_theta < math.inf and fit.se > 0 for fit in fits)
    assert any("nearest usable τ" in note for fit in fits for note in fit.notes)


@pytest.mark.parametrize("function", [pmlei.rsf, pmlei.robert])
def test_blocks_longer_than_the_seasons_are_refused(function):
    with pytest.raises(pmlei.InputError, match="longer than every group, season"):
        function(ARMAX.simulate(900, rng=1), 100, groups=np.repeat(np.arange(10), 90))


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (pmlei.rsf, {"tau": 0}, "tau must be positive"),
        (pmlei.rsf, {"tau": "1"}, "tau must be a finite number"),
        (pmlei.rsf, {"tau": 1e-6}, "level is too low"),
        (pmlei.rsf, {"blocks": "both"}, "blocks must be one of"),
        (pmlei.rsf, {"reduce_bias": "yes"}, "reduce_bias must be True or False"),
        (pmlei.robert, {"tau_range": (1, 1)}, "0 < low < high"),
        (pmlei.robert, {"tau_range": 1}, "tau_range must be a non-empty sequence"),
    ],
)
def test_bad_options(function, options, message):
    with pytest.raises(pmlei.InputError, match=message):
        function(ARMAX.simulate(500, rng=1), 10, **options)
