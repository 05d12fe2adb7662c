import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmlei._kernels.ranks import rank


def assert_ranked(values):
    order, above, largest_tie = rank(values)
    assert sorted(order) == list(range(values.size))
    assert np.array_equal(values[order], np.sort(values))
    assert above.tolist() == [np.sum(values > value) for value in values]
    assert largest_tie == max((np.sum(values == value) for value in values), default=0)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False) | st.sampled_from([0.0, -0.0])))
def test_any_floats(values):
    assert_ranked(np.array(values + values[::3]))


@pytest.mark.parametrize("crowded", [5, 900], ids=["mended", "sorted again"])
def test_values_that_differ_only_in_their_last_bits(crowded):
    rng = np.random.default_rng(1)
    close = 1 + np.finfo(float).eps * rng.integers(0, 300, crowded)
    assert_ranked(rng.permutation([*close, *rng.normal(size=100), -1e308, 1e308]))
