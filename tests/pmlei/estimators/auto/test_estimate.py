import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pmlei
from pmlei import estimate, models
from pmlei._estimators.auto.plateau import fit_plateau
from tests.support.shared import needs_shared, shared_series

X = models.ARMAX(0.5).simulate(8192, rng=1)


def northrop(x, b):
    return pmlei.pml(x, b, variant="northrop", bias="leave-out", variance="stable")


def test_is_the_weighted_line_through_northrops_estimates():
    fit = estimate(X)
    sizes = np.array(fit.block_sizes)
    assert (sizes[1:-1] == 2 * sizes[:-2]).all()
    assert sizes[-1] == X.size // 10
    thetas = [northrop(X, b).raw_theta for b in sizes]
    assert fit.theta == pytest.approx(np.polyfit(1 / sizes, thetas, 1, w=sizes**-0.5)[1])
    assert np.mean(fit.confidence_interval()) == pytest.approx(northrop(X, fit.block_size).theta)
    assert f"{sizes[0]} to {sizes[-1]}" in str(fit)


def test_short_blocks_off_the_curve_are_dropped():
    sizes = 2.0 ** np.arange(3, 10)
    thetas, errors = 0.3 + 2 / sizes, np.sqrt(sizes) / 1000
    assert fit_plateau(sizes, thetas, errors, 8192) == pytest.approx((0.3, 2, 0))
    thetas[:2] = thetas[2]
    assert fit_plateau(sizes, thetas, errors, 8192) == pytest.approx((0.3, 2, 2))


def test_depends_on_the_ranks_alone():
    expected = estimate(X).to_dict()
    assert estimate(np.log(X)).to_dict() == estimate(1 / X, tail="lower").to_dict() == expected


def test_a_block_size_overrides_the_choice():
    fit, expected = estimate(X, block_size=50), northrop(X, 50)
    assert (fit.theta, fit.se, fit.block_sizes) == (expected.theta, expected.se, (50,))
    assert fit.confidence_interval() == expected.confidence_interval()


@pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")
@given(
    st.integers(0, 2**32),
    st.integers(60, 600),
    st.sampled_from([np.asarray, np.sort, np.cumsum, np.round, np.sign, np.abs]),
    st.sampled_from([0, 0.05]),
)
def test_any_series_gives_an_interval_that_holds_the_estimate(seed, n, shape, gaps):
    rng = np.random.default_rng(seed)
    x = np.where(rng.random(n) < gaps, np.nan, shape(rng.normal(size=n)))
    fit = estimate(x)
    json.dumps(fit.to_dict(), allow_nan=False)
    if np.isnan(fit.se):
        assert "say nothing about θ" in str(fit)
    else:
        low, high = fit.confidence_interval(0.5)
        assert 0 <= low <= fit.theta <= high <= 1


@pytest.mark.filterwarnings("ignore::pmlei.NoPlateauWarning")
@pytest.mark.parametrize(
    ("model", "theta"),
    [(models.ARMAX(0.75), 0.25), (models.ClaytonMarkov(1.9), 0.2025), (models.ARCH(0.7), 0.7189)],
    ids=repr,
)
def test_covers_and_beats_a_fixed_block_size(model, theta):
    rng, runs = np.random.default_rng(2), 300
    series = [model.simulate(2048, rng=rng) for _ in range(runs)]
    fits = [estimate(x) for x in series]
    covered = sum(low <= theta <= high for low, high in (f.confidence_interval() for f in fits))
    assert stats.binomtest(covered, runs, 0.92, alternative="less").pvalue > 0.001
    ours = (np.array([fit.theta for fit in fits]) - theta) ** 2
    fixed = (np.array([northrop(x, 45).theta for x in series]) - theta) ** 2
    assert ours.mean() < fixed.mean()


def test_closes_in_as_the_series_grows():
    short, long = (estimate(models.ARMAX(0.5).simulate(n, rng=3)) for n in (10**4, 10**6))
    assert long.block_sizes[0] > 4 * short.block_sizes[0]
    assert long.n / long.block_size > 4 * short.n / short.block_size
    assert long.se < short.se
    assert abs(long.theta - 0.5) < long.se


@needs_shared
@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_warns_of_the_drifting_stock_index(tail):
    with pytest.warns(pmlei.NoPlateauWarning):
        estimate(shared_series("sp500"), tail=tail)


@needs_shared
def test_finds_the_plateau_of_the_sea_surges():
    fit = estimate(shared_series("newlyn"))
    assert fit.notes == ()
    assert abs(fit.theta - 0.239) < 2 * 0.02


@pytest.mark.filterwarnings("ignore::pmlei.NoPlateauWarning")
@pytest.mark.parametrize("season", [12, 90])
def test_no_block_is_longer_than_the_seasons(season):
    fit = estimate(X, groups=np.arange(X.size) // season)
    assert max(*fit.block_sizes, fit.block_size) <= season


def test_sparse_data_get_blocks_that_bridge_their_gaps():
    x = np.full(5 * X.size, np.nan)
    x[::5] = X
    low, high = estimate(x).confidence_interval()
    assert low < 0.5 < high


def test_too_little_data():
    with pytest.raises(pmlei.InputError, match="too little data"):
        estimate(X[:39])


@pytest.mark.parametrize("block_size", [None, 50])
def test_the_plot_marks_the_choice(block_size):
    fit = estimate(pd.Series(X, name="$x_"), block_size)
    ax = fit.plot()
    (mark,) = (line for line in ax.lines if line.get_label().startswith("reported"))
    assert mark.get_xydata().tolist() == [[fit.block_size, fit.theta]]
    ax.figure.savefig(io.BytesIO())
