import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pmlei
from tests.support.literal_pml import literal_pml
from tests.support.shared import r_cases, shared_series

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")

VARIANTS = {"N2015": "northrop", "BB2018": "bb", "BB2018b": "bb-shifted"}
BIASES = {"BB3": "full", "BB1": "rank", "N": "leave-out", "none": "none"}

options = st.fixed_dictionaries(
    {
        "variant": st.sampled_from(list(VARIANTS.values())),
        "blocks": st.sampled_from(["sliding", "disjoint"]),
        "bias": st.sampled_from(list(BIASES.values())),
        "variance": st.sampled_from(["paper", "exdex", "exdex-bb"]),
        "align": st.sampled_from(["start", "end"]),
    }
)


@st.composite
def series_and_block_size(draw):
    b = draw(st.integers(2, 12))
    n = b * draw(st.integers(2, 7)) + draw(st.integers(0, b - 1))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    x = rng.integers(0, draw(st.sampled_from([2, 5, 20, 10**6])), n).astype(float)
    shape = draw(st.sampled_from([np.asarray, np.sort, np.cumsum, lambda v: np.sort(v)[::-1]]))
    assume(np.ptp(shape(x)) > 0)
    return shape(x), b


@settings(max_examples=600)
@given(series_and_block_size(), options)
def test_kernels_equal_the_literal_formulas(case, options):
    x, b = case
    fit = pmlei.pml(x, b, **options)
    expected = literal_pml(x, b, **options)
    found = fit.unclipped_theta, fit.raw_theta, fit.sigma2
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-10)


@given(series_and_block_size(), options)
def test_an_increasing_transform_changes_nothing(case, options):
    x, b = case
    fit = pmlei.pml(x, b, **options).to_dict()
    assert pmlei.pml(np.log1p(x) - 7, b, **options).to_dict() == fit
    assert pmlei.pml(-x, b, tail="lower", **options).to_dict() == fit


def test_a_case_small_enough_to_check_on_paper():
    # Maxima 4, 6 and 5 have 2, 0 and 1 of the 6 values above them: Z = 2/3, 0 and 1/3.
    fit = pmlei.pml([1, 4, 6, 2, 3, 5], 2, blocks="disjoint", bias="rank", clip=False)
    assert fit.raw_theta == pytest.approx(3)
    assert fit.theta == pytest.approx(2)
    # The blocks' values exceed 0, 2 and 1 maxima, so every B is Z + that / 3 - 2/3 = 0.
    assert fit.sigma2 == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize("case", r_cases("blocks"))
def test_matches_exdex_on_real_series(case):
    x = shared_series(case["data"])
    for name, variant in VARIANTS.items():
        for blocks, suffix in (("sliding", "sl"), ("disjoint", "dj")):
            fit = pmlei.pml(
                x,
                case["b"],
                variant=variant,
                blocks=blocks,
                bias=BIASES[case["bias_adjust"]],
                variance="exdex",
                align={"first": "start", "last": "end"}[case["which_dj"]],
            )
            assert fit.theta == pytest.approx(case[f"theta_{suffix}"][name], abs=1e-10)
            assert fit.se == pytest.approx(case[f"se_{suffix}"][name], abs=1e-10)
        if name in case["sigma2dj"]:
            assert fit.sigma2 == pytest.approx(case["sigma2dj"][name], abs=1e-10)
