"""The glance that precedes the test for a trend, against its definition."""

import numpy as np
import pytest

from pmlei._kernels.trend import _PLACES, may_trend, segment_shares


@pytest.mark.parametrize("n", [2_010, 50_000])
def test_shares_count_the_values_that_are_read(n):
    x = np.round(np.random.default_rng(n).standard_normal(n) + np.linspace(0, 1, n), 2)
    levels = np.sort(x[(_PLACES * n).astype(int)])[[60, 120, 180]]
    read = x[: n // 20 * 20].reshape(20, -1)
    if n > 20 * 1024:
        read = np.hstack([read[:, i * (n // 160) :][:, :128] for i in range(8)])
    assert segment_shares(x, 20) == pytest.approx((read > levels[:, None, None]).mean(axis=2))


def test_a_trend_is_suspected_on_either_sign():
    rng, steps, seen = np.random.default_rng(1), np.linspace(-1, 1, 20), set()
    for _ in range(2000):
        moves = rng.uniform(-0.6, 0.6) * steps + rng.uniform(0, 0.7) * rng.standard_normal((3, 20))
        shares = np.clip(np.array([[0.7], [0.4], [0.1]]) * (1 + moves), 0.001, 1)
        means, (early, late) = shares.mean(axis=1), shares[2].reshape(2, -1).sum(axis=1)
        wide = (shares.var(axis=1) > 0.2 * means * (1 - means)).any()
        steady = abs(np.corrcoef(steps, shares.sum(axis=0))[0, 1]) > 0.6
        uneven = max(early / late, late / early) >= 1.5
        assert may_trend(shares) == (wide or (steady and uneven))
        seen.add((wide, steady, uneven))
    assert len(seen) == 8
