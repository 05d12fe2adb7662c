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


@pytest.mark.parametrize("size", [599, 600, 3000])
@pytest.mark.parametrize("digits", [1, 3, 16])
def test_sizes_that_are_sorted_by_bytes(size, digits):
    values = np.random.default_rng(size).standard_cauchy(size).round(digits)
    assert_ranked(values)
    assert_ranked(np.append(values[2:], [np.inf, -np.inf]))
