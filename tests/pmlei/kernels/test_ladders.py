"""The ladders of empty blocks, against counting at every threshold."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from pmlei import Sample
from pmlei._estimators.blocks.blocking import Blocking
from pmlei._estimators.blocks.empty_blocks import Ladder


@pytest.mark.parametrize("blocks", ["sliding", "disjoint"])
@pytest.mark.parametrize("digits", [1, 9], ids=["tied", "distinct"])
def test_each_rung_counts_exceedances_and_empty_blocks(blocks, digits):
    x = np.random.default_rng(1).standard_normal(200).round(digits)
    blocking = Blocking(Sample(x), 10)
    maxima = sliding_window_view(x, 10).max(axis=1)[:: 1 if blocks == "sliding" else 10]
    levels = np.unique(x[x >= blocking.peaks.floor])[::-1]
    exceeding = [*(x > levels[:, None]).sum(axis=1), (x >= levels[-1]).sum()]
    ladder = Ladder.of(blocking, blocks)
    assert ladder.ranks.tolist() == ladder.exceeding.tolist() == exceeding
    assert ladder.empty.tolist() == [*(maxima <= levels[:, None]).sum(axis=1), 0]
