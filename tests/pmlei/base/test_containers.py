"""Dates, events and durations mean the same in whichever container they come."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import pmlei
from pmlei import InputError, Sample, SuspectDataWarning
from tests.support.files import said, warnings_of

X = pmlei.models.ARMAX(0.5).simulate(4000, rng=1)
DAILY = pd.Series(X, pd.date_range("2001", periods=X.size))
ORDER = np.random.default_rng(1).permutation(X.size)


@pytest.mark.parametrize(
    "index", [pd.CategoricalIndex(DAILY.index), pd.interval_range(DAILY.index[0], periods=X.size)]
)
def test_dates_as_categories_or_intervals(index):
    shuffled = pd.Series(X, index, name="x").iloc[ORDER]
    np.testing.assert_array_equal(Sample(shuffled).values, X)
    for table in (shuffled.to_frame(), shuffled.reset_index()):
        thetas = pmlei.estimate_many(table, method="runs", quantile=0.9)["theta"]
        assert thetas.to_dict() == {"x": pmlei.runs(X, quantile=0.9).theta}


def test_dates_in_a_coordinate_beside_the_dimension():
    xr = pytest.importorskip("xarray")
    shuffled = xr.DataArray(X, {"time": ("obs", DAILY.index)}, "obs").isel(obs=ORDER)
    np.testing.assert_array_equal(Sample(shuffled).values, X)
    maps = pmlei.estimate_many(shuffled.expand_dims(site=2), method="runs", quantile=0.9)
    assert maps["theta"].to_numpy().tolist() == [pmlei.runs(X, quantile=0.9).theta] * 2


@pytest.mark.parametrize("library", ["pyarrow", "polars"])
def test_dates_of_events_keep_their_time_zone(library):
    dates = DAILY.index[X > 10].tz_localize("Europe/Paris")
    events = pa.array(dates) if library == "pyarrow" else pytest.importorskip(library).Series(dates)
    np.testing.assert_array_equal(Sample(events).values, Sample(DAILY.index[X > 10]).values)


def test_events_on_one_date_are_not_told_to_drop_their_dates():
    with pytest.raises(InputError, match=r"duplicated.*if the clocks went back$"):
        Sample(DAILY.index[[1, 5, 5, 9]])


@pytest.mark.parametrize("months", ["6-8", "12-2", "2"])
@pytest.mark.parametrize("kind", ["D", "6h", "MS", "ME", "Europe/Paris", "360_day", "noleap"])
def test_a_season_of_large_values_alone_is_as_long_as_the_season(kind, months):
    if kind in ("360_day", "noleap"):
        xr = pytest.importorskip("xarray")
        index = xr.date_range("2001", periods=X.size, calendar=kind, use_cftime=True)
    else:
        options = {"tz": kind} if "/" in kind else {"freq": kind}
        index = pd.date_range("1800" if "M" in kind else "2001", periods=X.size, **options)
    x = pd.Series(X, index)
    x.iloc[[0, -1]] = 50
    whole, large = Sample(x, months=months), Sample(x[x > 10], months=months, missing="below")
    np.testing.assert_array_equal(large.bounds, whole.bounds)
    np.testing.assert_array_equal(large.values, np.where(whole.values > 10, whole.values, -np.inf))


def test_rows_that_were_filtered_out_of_undated_data():
    large = pd.Series(X)[X > 5]
    assert "skips numbers" in said(Sample(large))
    assert "skips numbers" not in said(Sample(pd.Series(X).iloc[np.arange(0, X.size, 2)]))
    assert warnings_of(Sample(large, missing="below")) == [SuspectDataWarning]
    assert warnings_of(Sample(pd.Series(X).where(X > 5), missing="below")) == []


def test_months_are_not_milliseconds():
    for offset in (pd.offsets.MonthBegin(2), pd.offsets.MonthEnd(2)):
        assert pmlei.pml(DAILY, offset).block_size == 61
    with pytest.raises(InputError, match="k must be a number, or a duration"):
        pmlei.kgaps(DAILY, k="1MS")
