import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pmlei
from pmlei import InputError, SuspectDataWarning
from pmlei.base import as_sample
from tests.support.files import said, warnings_of


def dated(index):
    return pd.Series(np.random.default_rng(1).random(len(index)), index)


def trading(freq, days=40, tz=None):
    stamps = pd.date_range("2021-03-01", periods=days, freq="B")[[0, -1]]
    every = pd.date_range(stamps[0], stamps[1] + pd.Timedelta("1D"), freq=freq, tz=tz)
    return every[(every.day_of_week < 5) & (every.hour >= 9) & (every.hour < 16)]


def jittered(index, seconds):
    noise = np.random.default_rng(2).uniform(-seconds, seconds, len(index))
    return index + pd.to_timedelta(noise, "s")


PARIS = {"start": "2021-03-01", "periods": 300, "tz": "Europe/Paris"}
REGULAR = {
    "1 day": pd.date_range("1659-01-01", periods=300, unit="s"),
    "1 day, local": pd.date_range(**PARIS),
    "1 day, as date objects": pd.Index(pd.date_range("2000", periods=300).date),
    "1 day, jittered": jittered(pd.date_range("2000", periods=300), 5),
    "1 hour": pd.date_range(**PARIS | {"start": "2021-10-25"}, freq="h"),
    "2 hours, on the local clock": pd.date_range(
        "2021-03-20 01:00", periods=300, freq="2h"
    ).tz_localize("Europe/Paris"),
    "10 minutes": jittered(pd.date_range("2000", periods=300, freq="10min"), 3),
    "0.02 seconds": pd.date_range("2000", periods=300, freq="20ms"),
    "1 week": pd.date_range("2000", periods=300, freq="W"),
    "4 weeks": pd.date_range("2000", periods=300, freq="28D"),
    "1 month": pd.date_range("2000", periods=300, freq="ME"),
    "1 month, last working day": pd.date_range("2000", periods=300, freq="BME"),
    "3 months": pd.period_range("1950", periods=300, freq="Q"),
    "1 year": pd.date_range("1700", periods=300, freq="YS", unit="ns"),
}


@pytest.mark.parametrize("name", REGULAR)
def test_absent_rows_are_gaps_and_nothing_else_is(name):
    x = dated(REGULAR[name])
    whole = as_sample(x)
    assert (whole._rows, warnings_of(whole)) == (None, [])
    assert f"step is {name.partition(',')[0]}," in said(whole)
    absent = np.isin(np.arange(300), [7, 50, 51, *range(100, 140)])
    series = as_sample(x[~absent])
    np.testing.assert_array_equal(series.values, x.mask(absent))
    assert "gaps: 43" in said(series)


@given(st.sets(st.integers(1, 98), max_size=30), st.randoms(), st.sampled_from(["gap", "drop"]))
def test_rows_lead_back_to_the_callers_values(absent, random, missing):
    x = dated(pd.date_range("2000", periods=100, freq="7min"))
    x.iloc[::9] = np.nan
    kept = [i for i in range(100) if i not in absent]
    given = x.iloc[random.sample(kept, len(kept))]
    before = given.copy()
    series = as_sample(given, missing=missing, tail="lower")
    expected = x.iloc[kept].reindex(x.index)
    np.testing.assert_array_equal(
        -series.values, expected.dropna() if missing == "drop" else expected
    )
    rows = series._caller_rows()
    np.testing.assert_array_equal(-series.values[rows >= 0], given.iloc[rows[rows >= 0]])
    assert np.isnan(series.values[rows < 0]).all()
    pd.testing.assert_series_equal(given, before)


def test_newest_first_gives_the_same_estimate():
    x = pd.Series(
        pmlei.models.ARMAX(0.5).simulate(2010, rng=1), pd.date_range("2000", periods=2010)
    )
    fit = pmlei.pml(x[::-1], 50, blocks="disjoint")
    assert fit.theta == pmlei.pml(x.to_numpy(), 50, blocks="disjoint").theta
    assert "newest to oldest" in said(fit)


@pytest.mark.parametrize("week", ["Mon Tue Wed Thu Fri", "Sun Mon Tue Wed Thu"])
def test_weekends_and_holidays_are_not_gaps_but_an_outage_is(week):
    days = pd.bdate_range("2020", periods=500, freq="C", weekmask=week)
    holidays = [3, 60, 61, *range(200, 205)]
    series = as_sample(dated(days.delete(holidays)))
    assert series.complete
    assert "holidays: 8" in said(series)
    assert as_sample(dated(days.delete(range(300, 330)))).values.size == 500


def test_too_many_absent_weekdays_are_not_holidays():
    days = pd.bdate_range("2020", periods=500)
    assert as_sample(dated(days.delete(range(1, 499, 3)))).values.size == 500


@pytest.mark.parametrize("tz", [None, "America/New_York"])
@pytest.mark.parametrize(("freq", "days"), [("h", 40), ("5min", 40), ("30s", 7)])
def test_nights_are_not_gaps_in_trading_hours(freq, days, tz):
    stamps = trading(freq, days, tz)
    holiday = stamps[stamps.day != 3]
    series = as_sample(dated(holiday.delete([2, 3])))
    assert np.flatnonzero(np.isnan(series.values)).tolist() == [2, 3]
    assert "same 7 hours" in said(series)


def test_irregular_stamps_are_taken_as_consecutive_with_a_warning():
    seconds = np.random.default_rng(3).exponential(600, 300).cumsum()
    series = as_sample(dated(pd.to_datetime(seconds, unit="s")))
    assert (series.values.size, warnings_of(series)) == (300, [SuspectDataWarning])


def test_a_stamp_off_the_grid_is_kept_and_named():
    hours = pd.date_range("2000", periods=100, freq="h")
    series = as_sample(dated(hours.append(pd.DatetimeIndex(["2000-01-02 03:30"]))))
    assert (series.n, series.complete, warnings_of(series)) == (101, True, [SuspectDataWarning])
    assert "2000-01-02 03:30" in said(series)


def test_a_huge_gap_takes_no_memory():
    early, late = (pd.date_range(start, periods=100, freq="ms") for start in ("1700", "2200"))
    series = as_sample(dated(early.append(late).as_unit("ns")))
    assert series.bounds.tolist() == [0, 100, 200]


def test_groups_follow_their_rows_into_time_order():
    x = dated(pd.date_range("2000", periods=90))
    seasons = np.repeat(["wet", "dry", "wet"], [20, 30, 40])
    series = as_sample(x[::-1], groups=seasons[::-1])
    np.testing.assert_array_equal(series.values, x)
    assert series.bounds.tolist() == [0, 20, 50, 90]
    stations = as_sample(pd.concat([x, -x]), groups=np.repeat(["a", "b"], 90))
    np.testing.assert_array_equal(stations.values, [*x, *-x])


@pytest.mark.parametrize(
    ("dates", "options", "message"),
    [
        (["2000-01-01", "2000-01-02", "2000-01-01"], {}, "2000-01-01 is dup.*0 and position 2"),
        (["2000-01-01", None, "2000-01-03"], {}, "position 1 is missing"),
        (["2000-01-03", "2000-01-04", "2000-01-06"], {"missing": "raise"}, "after 2000-01-04"),
        ([], {}, "empty"),
    ],
)
def test_bad_dates_are_named(dates, options, message):
    with pytest.raises(InputError, match=message):
        as_sample(dated(pd.DatetimeIndex(dates)), **options)


@pytest.mark.parametrize(("coarse", "fine"), [("h", "15min"), ("D", "h"), ("W", "D")])
def test_a_logger_that_changes_its_step_is_not_taken_for_a_market(coarse, fine):
    early = pd.date_range("2001-01-07", periods=900, freq=coarse)
    series = as_sample(dated(early[:-1].append(pd.date_range(early[-1], periods=300, freq=fine))))
    assert "not gaps" not in said(series)
    assert warnings_of(series) == [SuspectDataWarning]


def test_business_days_with_empty_weekend_rows_are_warned_of():
    x = dated(pd.date_range("2001-01-01", periods=100, freq="B")).asfreq("D")
    assert "Every weekend value is missing" in said(as_sample(x[::-1]))
    assert warnings_of(as_sample(x, missing="drop")) == []
    assert "weekend" not in said(as_sample(x.shift(2, "D")))


@pytest.mark.parametrize(
    "relabel",
    [
        lambda days: days.strftime("%Y-%m-%d"),
        lambda days: days.strftime("%d/%m/%Y"),
        lambda days: days - days[0],
        lambda days: pd.MultiIndex.from_product([["Ross"], days]),
    ],
)
def test_times_that_are_not_read_are_warned_of(relabel):
    days = pd.date_range("2001-01-01", periods=50)
    assert warnings_of(as_sample(dated(relabel(days)))) == [SuspectDataWarning]
    assert warnings_of(as_sample(dated(days.strftime("row %j")))) == []


def test_groups_in_another_order_than_the_data_are_refused():
    x = dated(pd.date_range("2001-12-01", periods=100))
    years = pd.Series(x.index.year, x.index)
    with pytest.raises(InputError, match="groups and the data have different indexes"):
        as_sample(x[::-1], groups=years)
    assert as_sample(x, groups=years.reset_index(drop=True)).bounds.tolist() == [0, 31, 100]


def test_an_xarray_threshold_in_another_order_is_refused():
    pytest.importorskip("xarray", reason="needs the dask extra")
    x = dated(pd.date_range("2001-12-01", periods=100)).to_xarray()
    with pytest.raises(InputError, match="threshold and the data have different indexes"):
        pmlei.runs(x[::-1], threshold=x / 2)
