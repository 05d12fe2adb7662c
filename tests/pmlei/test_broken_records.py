"""Short seasons, scattered gaps, irregular dates and sparse records, through whole analyses."""

import math

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei.base import notes_only

DAYS = pd.date_range("1970-01-01", "2019-12-31")
TIMES = pd.Timestamp("2000") + pd.to_timedelta(
    np.random.default_rng(1).exponential(1, 5000).cumsum(), "D"
)


def gumbel(alpha, seed, dates=DAYS):
    return pd.Series(np.log(pmlei.models.ARMAX(alpha).simulate(len(dates), rng=seed)), dates)


def summers(alpha, seed):
    return pmlei.Sample(gumbel(alpha, seed), months="6-8")


def test_stretches_without_a_long_time_are_one_cluster_each():
    season = [0, 5, 6, 0, 7, 8, 0, 0]
    x, groups = season * 6, np.repeat(np.arange(6), 8)
    # Five of the 23 times are cuts.
    assert pmlei.intervals(x, threshold=1, groups=groups).theta == pytest.approx(5 / 23)
    assert pmlei.decluster(x, threshold=1, groups=groups).sizes.tolist() == [4] * 6


def test_long_clusters_in_short_seasons_are_never_taken_for_independent_values():
    with notes_only():
        found = [pmlei.decluster(summers(0.9, seed), quantile=0.98) for seed in range(30)]
    # About nine clusters hold the 92 exceedances.
    assert max(clusters.n_clusters for clusters in found) < 25


@pytest.mark.parametrize("seed", [5, 9])
def test_levels_of_short_seasons_allow_for_long_clusters(seed):
    with notes_only():
        fit = pmlei.return_levels(summers(0.9, seed), [10])
    exact = math.log((1 + 0.1 * 91) / -math.log(0.9))
    assert fit.theta < 0.2
    assert abs(fit.return_levels[0] - exact) < 3 * fit.se[0] < 3


def test_the_likelihoods_warn_of_seasons_with_few_clusters():
    sample = summers(0.5, 1)
    with pytest.warns(pmlei.PmleiWarning, match="biases the estimate downwards"):
        pmlei.suveges(sample, quantile=0.98)
    with pytest.warns(pmlei.PmleiWarning, match="biases the estimate upwards"):
        pmlei.kgaps(sample, quantile=0.985)
    for estimator in (pmlei.suveges, pmlei.kgaps):
        assert not any(note.warning for note in estimator(sample, quantile=0.9).notes)


def test_summers_without_a_row_count_as_years():
    x = gumbel(0.5, 1)
    x[DAYS.month.isin([6, 7, 8]) & ((DAYS.year < 1980) | (DAYS.year >= 2010))] = 0
    with notes_only():
        whole, sparse = (
            pmlei.return_levels(
                pmlei.Sample(each, months="6-8", missing="below"), threshold=3, run_length=2
            )
            for each in (x, x[x > 3])
        )
    assert (sparse.per_year, sparse.years) == pytest.approx((92, 50), rel=0.01)
    assert sparse.return_levels == pytest.approx(whole.return_levels)


@pytest.mark.parametrize(("frequency", "per_year"), [("MS", 3), ("6h", 368)])
def test_a_sparse_season_holds_its_share_of_any_step(frequency, per_year):
    x = gumbel(0.2, 2, pd.date_range("1700", periods=6000, freq=frequency))
    sample = pmlei.Sample(x[x > 1], months="6-8", missing="below")
    with notes_only():
        fit = pmlei.return_levels(sample, [10], threshold=1.5)
    assert fit.per_year == pytest.approx(per_year, rel=0.01)


def test_absent_dry_days_do_not_make_a_season_seasonal():
    for seed in range(5):
        x = gumbel(0.5, seed)
        assert not any(
            note.warning for note in pmlei.Sample(x[x > 4], months="6-8", missing="below").notes
        )


def test_scattered_gaps_that_thin_the_clusters_get_a_warning():
    x, chance = gumbel(0.5, 1), np.random.default_rng(2).random(DAYS.size)
    assert not any(note.warning for note in pmlei.estimate(x.where(chance > 0.08)).notes)
    for share in (0.12, 0.3):
        with pytest.warns(pmlei.SuspectDataWarning, match="Clusters lose members"):
            pmlei.estimate(x.where(chance > share))


def test_a_run_length_in_time_on_irregular_dates():
    x = gumbel(0.5, 1, TIMES)
    with notes_only():
        clusters = pmlei.decluster(x, run_length="48h", quantile=0.95)
        diagnosis = pmlei.diagnose(x, run_length="48h")
        table = pmlei.compare_methods(x, run_length="48h")
    assert diagnosis.clusters.n_clusters == clusters.n_clusters
    assert "run length 48h" in diagnosis.summary()
    assert table.loc["runs", "theta"] == clusters.n_clusters / 250
    with pytest.raises(pmlei.InputError, match=r"^run_length is the duration 48h"):
        pmlei.return_levels(x, method="exceedances", run_length="48h", per_year=365)


def test_events_are_diagnosed_without_a_quantile():
    x, y = gumbel(0.5, 1), gumbel(0.5, 2)
    with notes_only():
        diagnosis = pmlei.diagnose(x > 4)
    assert diagnosis.clusters.labels.size == diagnosis.extremogram.n_exceedances == (x > 4).sum()
    assert diagnosis.reasons["threshold_path"].endswith("no threshold to vary")
    assert diagnosis.plot().axes
    assert pmlei.extremogram(x, y > 3).rate == (y > 3).mean()


@pytest.mark.parametrize("flow", ["filled", "receding"])
def test_data_that_run_in_straight_lines_are_no_row_counter(tmp_path, flow):
    x = gumbel(0.9 if flow == "receding" else 0.5, 9)
    if flow == "filled":
        x.iloc[50:900] = np.nan
    table = pd.DataFrame({"flow": x.interpolate(), "rain": gumbel(0.1, 1)}).rename_axis("date")
    table.to_csv(path := tmp_path / "station.csv")
    with pytest.raises(pmlei.InputError, match="several columns could be the data"):
        pmlei.read(path)


def test_a_column_that_counts_the_rows_is_no_season():
    years = pd.DataFrame(gumbel(0.5, 1).to_numpy()[:300].reshape(100, 3))
    assert pmlei.Sample.from_columns(years).n == 300
    with pytest.raises(pmlei.InputError, match="column 1 counts the rows"):
        pmlei.Sample.from_columns(years.reset_index())
