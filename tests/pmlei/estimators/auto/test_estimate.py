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
from tests.support.shared import needs_shared, shared_series, shared_table

X = models.ARMAX(0.5).simulate(8192, rng=1)
quietly = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")


def simulated(model, runs, n=8192):
    rng = np.random.default_rng(2)
    return [model.simulate(n, rng=rng) for _ in range(runs)]


def covers(fits, theta, at_least):
    covered = sum(low <= theta <= high for low, high in (f.confidence_interval() for f in fits))
    return stats.binomtest(covered, len(fits), at_least, alternative="less").pvalue > 0.001


def test_the_interval_lies_around_the_estimate():
    fit = estimate(X)
    reach = stats.norm.ppf(0.95) * fit.se * np.array([-1, 1])
    assert fit.confidence_interval(0.9) == pytest.approx(fit.theta * np.exp(reach / fit.theta))
    assert fit.confidence_interval(0.9, method="normal") == pytest.approx(fit.theta + reach)


def test_no_output_names_one_block_size():
    fit = estimate(X)
    assert "block size " not in str(fit) + fit._repr_html_()
    assert f"{fit.block_sizes[0]} to {fit.block_sizes[-1]}, fitted together" in str(fit)
    assert pmlei.estimate_many(X[:, None])["block_size"].isna().all()
    assert pd.isna(pmlei.compare_methods(X).loc["estimate", "block_size"])


def test_the_block_size_stays_a_number_for_programs_that_read_it():
    fit = estimate(X)
    assert fit.block_size == fit.to_dict()["block_size"]
    assert fit.block_size in fit.block_sizes
    assert pmlei.estimate_many(X[:, None], block_size=64)["block_size"].tolist() == [64]


def test_depends_on_the_ranks_alone():
    expected = estimate(X).to_dict()
    assert estimate(np.log(X)).to_dict() == estimate(1 / X, tail="lower").to_dict() == expected


@quietly
@pytest.mark.parametrize(
    ("model", "theta"),
    [
        (models.SquaredARCH(0.99), 0.4134),
        (models.ClaytonMarkov(1.9), 0.2025),
        (models.ARCH(0.99), 0.5654),
    ],
    ids=repr,
)
def test_the_standard_error_is_the_estimates_own(model, theta):
    series = simulated(model, 300)
    fits = [estimate(x) for x in series]
    error = np.sqrt(np.mean([(fit.theta - theta) ** 2 for fit in fits]))
    # Over 300 series the ratio is good to 4%. Halving or doubling `se` puts it outside.
    assert 0.9 < np.mean([fit.se for fit in fits]) / error < 1.7
    assert covers(fits, theta, 0.9)
    assert np.mean([np.ptp(fit.confidence_interval()) for fit in fits]) < 0.32
    assert error**2 < np.mean([(estimate(x, 90).theta - theta) ** 2 for x in series])
    assert np.mean([bool(fit.notes) for fit in fits]) < 0.08


@pytest.mark.parametrize("zeros", [0.5, 0.9, 0.95])
def test_zeros_leave_the_result_as_it_is(zeros):
    dry = np.where(np.quantile(X, zeros) < X, X, 0)
    assert estimate(dry).to_dict() == estimate(X).to_dict()


@quietly
@pytest.mark.parametrize(("n", "zeros"), [(8192, 0.98), (2000, 0.95)])
def test_zeros_among_the_exceedances_widen_the_interval_without_bias(n, zeros):
    series = simulated(models.ARMAX(0.5), 200, n)
    dry = [estimate(np.where(x > np.quantile(x, zeros), x, 0)) for x in series]
    wet = [estimate(x) for x in series]
    assert abs(np.mean([a.theta - b.theta for a, b in zip(dry, wet, strict=True)])) < 0.02
    assert np.mean([fit.se for fit in dry]) > np.mean([fit.se for fit in wet])
    assert not any(note.warning is pmlei.TiesWarning for fit in dry for note in fit.notes)


@quietly
def test_a_saturated_sensor_is_warned_of_and_widens_the_interval():
    capped = np.minimum(X, np.quantile(X, 0.85))
    with pytest.warns(pmlei.TiesWarning, match="15% of the values above"):
        fit = estimate(capped)
    low, high = fit.confidence_interval()
    assert low < 0.5 < high
    assert fit.se > estimate(X).se


@quietly
def test_a_series_that_mostly_equals_its_maximum_gets_no_interval():
    with pytest.warns(pmlei.TiesWarning, match="say nothing about θ"):
        fit = estimate(np.minimum(X, np.quantile(X, 0.3)))
    assert np.isnan(fit.se)
    fit.plot().figure.savefig(io.BytesIO())


def test_few_clusters_are_warned_of():
    with pytest.warns(pmlei.FewExceedancesWarning, match="fewer than 10 clusters"):
        estimate(np.where(np.sort(X)[-9] < X, X, 0))


@quietly
@given(
    st.integers(0, 2**32),
    st.integers(80, 900),
    st.sampled_from([np.asarray, np.sort, np.cumsum, np.round, np.sign, np.abs]),
    st.sampled_from([0, 0.05]),
    st.sampled_from([16, 50, 1000]),
)
def test_any_series_gives_an_interval_that_holds_the_estimate(seed, n, shape, gaps, season):
    rng = np.random.default_rng(seed)
    x = np.where(rng.random(n) < gaps, np.nan, shape(rng.normal(size=n)))
    fit = estimate(x, groups=np.arange(n) // season)
    json.dumps(fit.to_dict(), allow_nan=False)
    assert max(fit.block_sizes) <= season
    if np.isnan(fit.se):
        assert "say nothing about θ" in " ".join(fit.notes)
    else:
        low, high = fit.confidence_interval(0.5)
        assert 0 < low < fit.theta <= high <= 1


def test_closes_in_as_the_series_grows():
    short, long = (estimate(models.ARMAX(0.5).simulate(n, rng=3)) for n in (10**4, 10**6))
    assert long.block_sizes[0] > 4 * short.block_sizes[0]
    assert long.se < 0.6 * short.se
    assert abs(long.theta - 0.5) < long.se


def test_no_block_joins_two_groups():
    order = np.random.default_rng(1).permutation(128)
    groups = np.arange(X.size) // 64
    fit, shuffled = (estimate(x, groups=groups) for x in (X, X.reshape(128, 64)[order].ravel()))
    assert (shuffled.theta, shuffled.se) == pytest.approx((fit.theta, fit.se))


@quietly
def test_summers_need_no_groups():
    summers = X[: 35 * 92]
    years = np.pad(summers.reshape(35, 92), ((0, 0), (150, 123)), constant_values=np.nan)
    fit, grouped = estimate(years.ravel()), estimate(summers, groups=np.arange(summers.size) // 92)
    assert max(fit.block_sizes) <= 92
    assert (fit.theta, fit.se) == pytest.approx((grouped.theta, grouped.se), rel=0.02)


@quietly
def test_sparse_data_get_blocks_that_bridge_their_gaps():
    x = np.full(5 * X.size, np.nan)
    x[::5] = X
    fit, dense = estimate(x), estimate(X)
    assert (fit.theta, fit.se) == pytest.approx((dense.theta, dense.se), rel=0.05)


@quietly
def test_values_that_no_block_holds_are_noted():
    groups = np.repeat([0, 1, 2], [4000, 3, X.size - 4003])
    assert (
        "Values in stretches shorter than a block were left out: 3."
        in estimate(X, groups=groups).notes
    )


def test_too_little_data():
    with pytest.raises(pmlei.InputError, match="too little data"):
        estimate(X[:39])


@needs_shared
@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_sends_the_drifting_stock_index_to_a_horizon(tail):
    x = shared_series("sp500")
    with pytest.warns(pmlei.NoPlateauWarning, match="horizon"):
        low, high = estimate(x, tail=tail).confidence_interval()
    assert low < estimate(x, horizon=500, tail=tail).theta < high


@needs_shared
def test_finds_the_plateau_of_the_sea_surges():
    fit = estimate(shared_series("newlyn"))
    assert fit.notes == ()
    assert abs(fit.theta - 0.239) < 2 * 0.02


def drawn(ax, gid):
    (artist,) = ax.findobj(lambda artist: artist.get_gid() == gid)
    return artist


@needs_shared
@quietly
@pytest.mark.parametrize("name", ["newlyn", "sp500", "cheeseboro"])
def test_the_fitted_curve_follows_the_path_of_real_series(name):
    groups = shared_table(name)["year"] if name == "cheeseboro" else None
    ax = estimate(shared_series(name), groups=groups).plot()
    path, curve = (drawn(ax, gid).get_ydata()[:4] for gid in ("points", "fit"))
    assert curve == pytest.approx(path, rel=0.15)


def test_the_plot_shows_the_estimate_beyond_every_block_size():
    fit = estimate(pd.Series(X, name="$x_"))
    ax = fit.plot(level=0.8)
    ((place, theta),) = drawn(ax, "estimate").get_xydata()
    assert place > max(fit.block_sizes)
    assert theta == fit.theta
    assert tuple(drawn(ax, "interval").get_segments()[0][:, 1]) == fit.confidence_interval(0.8)
    assert tuple(drawn(ax, "points").get_xdata()) == fit.block_sizes
    ax.figure.savefig(io.BytesIO())


@quietly
def test_persistent_volatility_widens_the_interval_until_it_covers():
    # θ is from the tail chain, with a standard error below 0.002.
    fits = [estimate(x) for x in simulated(models.GARCH(0.15, 0.8), 200)]
    assert covers(fits, 0.627, 0.88)
    assert 0.28 < np.mean([np.ptp(fit.confidence_interval()) for fit in fits]) < 0.45
