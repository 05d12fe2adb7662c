import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pmlei
from pmlei._estimators.blocks.variance import SLIDING_GAIN, overlap_factor

pytestmark = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")

X = pmlei.models.ARMAX(0.5).simulate(3000, rng=1)


def literal_stretches(x, groups, b):
    stretches = []
    for t in np.flatnonzero(~np.isnan(x)):
        last = stretches[-1][-1] if stretches else None
        if last is None or groups[last] != groups[t] or t - last - 1 > max(1, b // 4):
            stretches.append([t])
        else:
            stretches[-1].append(t)
    return [x[times[0] : times[-1] + 1] for times in stretches if times[-1] - times[0] + 1 >= b]


def literal_blocks(stretches, b, step):
    blocks = [s[t : t + b] for s in stretches for t in range(0, s.size - b + 1, step)]
    return [block[~np.isnan(block)] for block in blocks]


@st.composite
def broken_series(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, b = draw(st.integers(20, 120)), draw(st.integers(2, 12))
    x = rng.integers(0, draw(st.sampled_from([6, 10**6])), n).astype(float)
    x = draw(st.sampled_from([x, np.sort(x), np.sort(x)[::-1]]))
    x[rng.random(n) < draw(st.sampled_from([0, 0.05, 0.3]))] = np.nan
    groups = np.cumsum(rng.random(n) < draw(st.sampled_from([0, 0.05])))
    assume(len(literal_blocks(literal_stretches(x, groups, b), b, b)) >= 2)
    return x, groups, b


@settings(max_examples=300)
@given(broken_series(), st.booleans())
def test_sliding_blocks_equal_the_literal_formula(case, leave_out):
    x, groups, b = case
    stretches = literal_stretches(x, groups, b)
    pooled = np.concatenate(stretches)
    ranked = np.sum(~np.isnan(pooled))
    z = [
        block.size * np.sum(pooled > block.max()) / (ranked - leave_out * block.size)
        for block in literal_blocks(stretches, b, 1)
    ]
    fit = pmlei.pml(x, b, groups=groups, bias="leave-out" if leave_out else "none")
    assert 1 / fit.raw_theta == pytest.approx(np.mean(z))


@settings(max_examples=300)
@given(broken_series())
def test_disjoint_blocks_and_their_variance_equal_the_literal_formula(case):
    x, groups, b = case
    blocks = literal_blocks(literal_stretches(x, groups, b), b, b)
    pooled = np.concatenate(blocks)
    tails = np.array([np.mean(pooled > block.max()) for block in blocks])
    sizes, maxima = np.array([(block.size, block.max()) for block in blocks]).T
    z = sizes * tails
    share = len(blocks) / pooled.size
    terms = [
        z_j - z.mean() + share * sum(np.mean(sizes * ((v > maxima) - tails)) for v in block)
        for z_j, block in zip(z, blocks, strict=True)
    ]
    fit = pmlei.pml(x, b, groups=groups, blocks="disjoint")
    assert 1 / fit.raw_theta == pytest.approx(z.mean())
    assert fit.sigma2 == pytest.approx(np.mean(np.square(terms)))


@pytest.mark.parametrize("variance", ["paper", "exdex", "exdex-bb", "stable"])
def test_the_order_of_groups_does_not_matter_and_a_long_gap_is_a_boundary(variance):
    pieces = np.split(X, [700, 1111, 2500])
    options = {"variant": "northrop", "variance": variance}

    def by_group(pieces):
        groups = np.repeat(list("abcd"), [piece.size for piece in pieces])
        fit = pmlei.pml(np.concatenate(pieces), 40, groups=groups, **options)
        return fit.theta, fit.se

    gapped = np.concatenate([np.append(piece, [np.nan] * 40) for piece in pieces])
    fit = pmlei.pml(gapped, 40, **options)
    assert by_group(pieces[::-1]) == pytest.approx(by_group(pieces))
    assert (fit.theta, fit.se) == pytest.approx(by_group(pieces))


def test_scattered_missing_values_cost_no_blocks_and_dropping_closes_up():
    x = np.where(np.arange(X.size) % 25 == 7, np.nan, X)
    assert pmlei.pml(x, 50).n_blocks == pmlei.pml(X, 50).n_blocks
    assert pmlei.pml(x, 50, missing="drop").theta == pmlei.pml(x[~np.isnan(x)], 50).theta


def test_groups_of_one_block_make_sliding_blocks_disjoint():
    x = pmlei.models.ARMAX(0.5).simulate(100_000, rng=2)
    fits = [
        pmlei.pml(x, 200, groups=np.arange(x.size) // 200, blocks=blocks)
        for blocks in ("sliding", "disjoint")
    ]
    assert fits[0].raw_theta == pytest.approx(fits[1].raw_theta)
    assert fits[0].se == pytest.approx(fits[1].se, rel=0.002)


def test_a_block_longer_than_the_seasons_is_refused():
    with pytest.raises(pmlei.InputError, match=r"longer than every group, season.*100 values"):
        pmlei.pml(X, 101, groups=np.arange(X.size) // 100)


def test_losing_most_of_the_data_to_short_stretches_warns():
    groups = np.minimum(np.arange(X.size) // 50, 40)
    with pytest.warns(pmlei.SuspectDataWarning, match="left out: 2,000"):
        pmlei.pml(X, 60, groups=groups)


def test_the_overlap_factor_is_the_literal_double_sum():
    lengths, b = [5, 6, 9, 23], 5
    total = sum(
        max(b - abs(s - t), 0) / (b + abs(s - t))
        for length in lengths
        for s, t in itertools.product(range(length - b + 1), repeat=2)
    )
    blocks = sum(length - b + 1 for length in lengths)
    assert overlap_factor(np.array(lengths), b) == pytest.approx(
        sum(lengths) / b * total / blocks**2
    )
    assert math.isclose(overlap_factor(np.array([10**9]), 10**4), 1 - SLIDING_GAIN, rel_tol=1e-4)
