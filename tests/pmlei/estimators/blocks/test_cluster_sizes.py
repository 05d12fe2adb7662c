"""The law of the cluster size."""

import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pmlei
from pmlei.base import ArgumentError, notes_only
from tests.support import literal_moments as literal
from tests.support.short_series import short_series

ARMAX = pmlei.models.ARMAX(0.5)
X = ARMAX.simulate(4_000, rng=1)
KINDS = ["sliding", "disjoint"]


@settings(max_examples=60)
@given(short_series(longest=50), st.integers(2, 9), st.sampled_from(KINDS), st.integers(1, 5))
def test_the_law_and_its_errors_equal_a_loop_over_pairs(series, b, blocks, max_size):
    x, groups = series
    batch_starts = literal.block_starts(x, groups, b, "disjoint")
    assume(len(batch_starts) >= 2 and max_size <= b)
    with notes_only():
        found = pmlei.cluster_sizes(x, b, max_size=max_size, blocks=blocks, groups=groups)
    expected = literal.cluster_size_law(x, groups, b, blocks, max_size)
    assert found.probabilities == pytest.approx(expected, abs=1e-10)

    starts, counts = literal.pair_counts(x, groups, b, blocks)
    apart = abs(starts[:, None] - starts) >= b
    hits = np.array([counts == m for m in range(1, max_size + 1)])
    shares = hits[:, apart].mean(axis=1)
    own = hits.sum(axis=1) + hits.sum(axis=2)
    own = (own - own.mean(axis=1, keepdims=True)) / apart.sum()
    batch = np.searchsorted(batch_starts, starts, "right")
    # A step along the imaginary axis gives a derivative without rounding error.
    steps = [1e-20j * own[:, batch == each].sum(axis=1) for each in np.unique(batch)]
    parts = np.array([literal.law_from_shares(shares + step).imag * 1e20 for step in steps])
    neighbours = np.maximum((parts[1:] * parts[:-1]).sum(axis=0), 0) * (blocks == "sliding")
    assert found.se == pytest.approx(np.sqrt((parts**2).sum(axis=0) + 2 * neighbours), abs=1e-7)


@pytest.mark.parametrize("blocks", KINDS)
def test_the_law_of_armax_is_found_and_the_errors_match_the_spread(blocks):
    rng, truth = np.random.default_rng(1), 0.5 ** np.arange(1, 5)
    with notes_only():
        fits = [
            pmlei.cluster_sizes(ARMAX.simulate(16_384, rng=rng), 128, max_size=4, blocks=blocks)
            for _ in range(400)
        ]
    laws = np.array([fit.probabilities for fit in fits])
    # The means have errors of up to 0.004, and blocks that cut clusters add 0.004 to the first.
    assert laws.mean(axis=0) == pytest.approx(truth, abs=0.015)
    # A spread over 400 replicates has a relative error of 3.5%.
    assert np.mean([fit.se for fit in fits], axis=0) == pytest.approx(laws.std(axis=0), rel=0.13)


def test_a_law_with_a_hole_in_it_is_found():
    x = pmlei.models.MovingMaxima([2, 0, 1, 1]).simulate(1_000_000, rng=1)
    law = pmlei.cluster_sizes(x, 500, max_size=4)
    assert np.all(abs(law.probabilities - [0.5, 0, 0.5, 0]) < 4 * law.se)
    assert law.se.max() < 0.03


def test_bad_input_is_named():
    for options in ({"max_size": 0}, {"max_size": 2.5}, {"blocks": "both"}, {"block_size": 1}):
        with pytest.raises(ArgumentError, match=next(iter(options))):
            pmlei.cluster_sizes(X, **options)
    with pytest.raises(pmlei.InputError, match="more than a block can hold"):
        pmlei.cluster_sizes(X, 5, max_size=6)
    with pytest.raises(pmlei.InputError, match="fewer than 2 blocks"):
        pmlei.cluster_sizes(X, 3000)
    with pytest.warns(pmlei.FewBlocksWarning):
        pmlei.cluster_sizes(X, 800)
    with pytest.warns(pmlei.TiesWarning, match="maxima tie in"):
        pmlei.cluster_sizes(np.round(np.log(X)), 50)


def test_its_forms_agree():
    law = pmlei.cluster_sizes(X)
    frame, record = law.to_frame(0.9), json.loads(json.dumps(law.to_dict(0.9)))
    assert (law.block_size, frame.index.tolist()) == (63, list(range(1, 11)))
    assert record["low"] == frame["low"].tolist() == law.confidence_interval(0.9)[0].tolist()
    assert f"{law.probabilities[1]:.4f}" in str(law)
    assert "a default" in law._repr_html_()
    assert "95% interval" in repr(law)
    assert [bar.get_height() for bar in law.plot().patches] == law.probabilities.tolist()
