import numpy as np
import pytest

from tests.support.pinned_fits import CALLS, fits_of, recorded


@pytest.mark.parametrize("name", CALLS)
def test_no_result_moves_unseen(name):
    pairs = zip(fits_of(name), recorded()[name], strict=True)
    for seed, ((numbers, notes), (pinned_numbers, pinned_notes)) in enumerate(pairs):
        assert notes == pinned_notes, f"series {seed}"
        found, pinned = np.array(numbers, float), np.array(pinned_numbers, float)
        assert found.shape == pinned.shape, f"series {seed}"
        assert np.allclose(found, pinned, rtol=1e-6, atol=1e-7, equal_nan=True), f"series {seed}"
