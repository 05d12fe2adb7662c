import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from scipy.stats import rankdata

import pmlei
from pmlei._kernels.peaks import find_peaks
from pmlei.base._numbers import read_only

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")

X = pmlei.models.ARMAX(0.5).simulate(50_001, rng=1)


@pytest.mark.parametrize(
    "x",
    [X, np.sort(X), -np.sort(X), np.log(X).round(), np.where(np.arange(X.size) < 999, 0, X)],
    ids=["stationary", "rising", "falling", "tied", "with a dry spell"],
)
def test_long_series_match_a_full_ranking(x):
    ranks = rankdata(x, "max")
    z = 700 * (1 - sliding_window_view(ranks, 700).max(axis=1) / x.size)
    assert pmlei.pml(x, 700).raw_theta == pytest.approx(1 / z.mean(), rel=1e-12)


def test_few_values_of_a_stationary_series_are_ranked():
    peaks = find_peaks(read_only(X), np.array([[0, X.size]]), 500)
    assert 100 <= peaks.positions.size < X.size / 10


@given(st.integers(0, 999), st.sampled_from([None, 0, 1]), st.integers(2, 40), st.integers(1, 60))
def test_a_ranking_for_shorter_blocks_gives_the_same_peaks(seed, digits, size, more):
    values = np.random.default_rng(seed).normal(size=300)
    values = read_only(values if digits is None else values.round(digits))
    stretches = np.array([[0, 120], [130, 300]])
    known = find_peaks(values, stretches, size)
    thinned, fresh = (find_peaks(values, stretches, size + more, each) for each in (known, None))
    np.testing.assert_equal(tuple(thinned), tuple(fresh))
