"""Data from the field give the result of the clean data, or a message that says why not."""

import datetime

import numpy as np
import pandas as pd
import pytest
from dateutil.relativedelta import relativedelta

import pmlei
from pmlei import InputError, NonStationarityWarning, Sample, SuspectDataWarning
from pmlei.base import ArgumentError, notes_only
from tests.support.files import said, warnings_of

X = pmlei.models.ARMAX(0.5).simulate(4000, rng=1)
HOURLY = pd.Series(X, pd.date_range("2001", periods=X.size, freq="h"))
DAILY = pd.Series(X, pd.date_range("2001", periods=X.size))
R_NA = -(2**31)
quietly = pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")


def thetas(x, **options):
    methods = (pmlei.runs, pmlei.kgaps, pmlei.dgaps, pmlei.intervals, pmlei.iwls)
    return [method(x, **options).theta for method in methods]


@pytest.mark.parametrize(
    ("step", "rows"), [("h", "10min"), ("h", "30min"), ("D", "h"), ("MS", "D"), ("B", "6h")]
)
def test_values_at_a_longer_step_than_their_rows(step, rows):
    clean = pd.Series(X[:1500], pd.date_range("1901", periods=1500, freq=step))
    clean = clean.drop(clean.index[700:730])
    padded = Sample(clean.asfreq(rows))
    np.testing.assert_array_equal(padded.values, Sample(clean).values)
    assert (warnings_of(padded), "empty rows" in said(padded)) == ([], True)


def test_padding_without_dates_and_in_one_column_of_a_table():
    padded = HOURLY.asfreq("10min")
    assert thetas(padded.to_numpy()) == thetas(padded) == thetas(X)
    table = pd.DataFrame({"hourly": padded, "full": np.resize(X, padded.size)})
    found = pmlei.estimate_many(table, method="runs", run_length="2h")["theta"]
    assert found["hourly"] == pmlei.runs(X, run_length=2).theta
    assert found["full"] == pmlei.runs(np.resize(X, padded.size), run_length=12).theta


@pytest.mark.parametrize("share", [0.5, 0.9, 0.98])
def test_values_missing_at_random_are_no_padding(share):
    x = HOURLY.mask(np.random.default_rng(1).random(X.size) < share)
    for sample in (Sample(x), Sample(x.to_numpy())):
        assert sample.values.size == X.size
        assert "changes" not in said(sample)


@pytest.mark.parametrize("padded", [False, True])
@pytest.mark.parametrize(
    ("early", "late", "words"),
    [
        ("h", "10min", "1 hour to 10 minutes"),
        ("10min", "h", "10 minutes to 1 hour"),
        ("15min", "10min", "15 minutes to 10 minutes"),
    ],
)
def test_a_change_of_step_is_named_with_its_date(early, late, words, padded):
    index = pd.date_range("2001-01-01", "2001-02-01", freq=early).union(
        pd.date_range("2001-02-01", "2001-03-04", freq=late)
    )
    x = pd.Series(np.resize(X, index.size), index)
    with pytest.warns(SuspectDataWarning) as given:
        pmlei.kgaps(x.asfreq("5min") if padded else x)
    assert any(f"changes from {words} at 2001-02-01." in str(each.message) for each in given)


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian", "standard"])
def test_every_calendar_is_read_like_any_dates(calendar):
    xarray = pytest.importorskip("xarray", reason="needs the dask extra")
    index = xarray.date_range("1999", periods=X.size, calendar=calendar, use_cftime=True)
    x = pd.Series(X, index)
    shuffled = Sample(x.sample(frac=1, random_state=1))
    np.testing.assert_array_equal(shuffled.values, X)
    assert Sample(x.drop(index[50:60])).values.size == X.size
    with pytest.raises(InputError, match="1999-01-06 is duplicated"):
        Sample(pd.concat([x, x.iloc[5:6]]))
    february = Sample(xarray.DataArray(X, {"time": index}), months=2)
    np.testing.assert_array_equal(february.values, X[index.month == 2])
    seasonal = np.log(X) + 3 * np.cos(2 * np.pi * index.month / 12)
    assert warnings_of(Sample(pd.Series(seasonal, index))) == [NonStationarityWarning]
    year = {"noleap": 365, "360_day": 360, "all_leap": 366}.get(calendar, 365)
    assert pmlei.pml(x, "1year", variance="stable").block_size == year


def test_ordinary_dates_that_never_have_a_leap_day():
    index = pd.date_range("2001", periods=X.size)
    assert Sample(DAILY[~((index.month == 2) & (index.day == 29))]).complete
    assert not Sample(DAILY.drop(pd.Timestamp("2004-02-29"))).complete


@quietly
@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize(
    "hold",
    [
        np.asarray,
        list,
        np.ma.asarray,
        pd.Series,
        lambda x: pd.Series(x, dtype="Float32"),
        lambda x: x.astype(np.float16),
    ],
)
def test_a_threshold_is_rounded_as_the_data_are(hold, tail):
    sign = 1 if tail == "upper" else -1
    for tied in (15.1, 15.2):
        x = hold(sign * np.array([0, tied, 0, 20, 0, tied, 0], np.float32))
        fit = pmlei.runs(x, threshold=sign * tied, tail=tail)
        assert (fit.n_exceedances, fit.threshold) == (1, sign * tied)
        assert pmlei.runs(x, threshold=[sign * tied] * 7, tail=tail).n_exceedances == 1
    table = np.array([[0, 15.1, 0, 20, 0, 15.1, 0, 20, 20]], np.float32).T
    assert pmlei.estimate_many(table, method="runs", threshold=15.1)["theta"][0] == 2 / 3


@pytest.mark.parametrize(
    "hold", [lambda x: np.array(x, np.int32), list, pd.Series, lambda x: [*x, None]]
)
def test_rs_missing_integer_is_missing(hold):
    np.testing.assert_array_equal(Sample(hold([3, R_NA, 5, 1])).values[:4], [3, np.nan, 5, 1])
    with pytest.raises(InputError, match="missing label at position 1"):
        Sample([1, 2, 3, 4], groups=hold([1, R_NA, 1, 1])[:4])


def test_a_code_for_missing_data_is_warned_of():
    with pytest.warns(SuspectDataWarning, match="-9999 .* replace it with NaN"):
        pmlei.pml(np.where(np.arange(X.size) % 500, X, -9999), 50, variance="stable")


@pytest.mark.parametrize(
    "duration",
    [
        "48h",
        "2d",
        "2 days",
        "1d 24h",
        "2880min",
        datetime.timedelta(days=2),
        pd.Timedelta("48h"),
        pd.offsets.Hour(48),
        pd.DateOffset(days=2),
        relativedelta(days=1, hours=24),
        np.timedelta64(2, "D"),
        np.timedelta64(48 * 3600 * 10**9, "ns"),
        np.array(2880, "m8[m]"),
    ],
    ids=repr,
)
@quietly
def test_a_duration_is_its_number_of_steps(duration):
    x = HOURLY.drop(HOURLY.index[100:148]).drop(HOURLY.index[900:949])
    for method, name in [
        (pmlei.pml, "block_size"),
        (pmlei.estimate, "block_size"),
        (pmlei.runs, "run_length"),
        (pmlei.kgaps, "k"),
        (pmlei.dgaps, "d"),
        (pmlei.intervals, "longest_gap"),
    ]:
        assert method(x, **{name: duration}) == method(x, **{name: 48})
    assert pmlei.block_path(x, [duration]).values == (48,)
    assert pmlei.information_matrix_test(x, [0.9], k=[duration]).run_parameters == (48,)
    assert (
        pmlei.decluster(x, run_length=duration).n_clusters
        == pmlei.runs(x, run_length=48).n_clusters
    )


def test_durations_on_business_days_are_calendar_time():
    x = pd.Series(X, pd.bdate_range("2001", periods=X.size))
    lengths = [pmlei.runs(x, run_length=each).run_length for each in ("3d", "6d", "1w", "1year")]
    assert lengths == [3, 5, 5, 261]
    assert "holds 5 working time steps" in said(pmlei.runs(x, run_length="1w"))


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (X, {"run_length": np.timedelta64(5, "ns")}, "needs dated data"),
        (HOURLY, {"run_length": "10min"}, "at least 1 hour"),
        (HOURLY, {"run_length": "3m"}, "duration such as"),
        (HOURLY, {"run_length": "-3h"}, "duration such as"),
        (HOURLY, {"run_length": pd.Timedelta("-3h")}, "negative"),
        (HOURLY, {"run_length": np.timedelta64("NaT")}, "duration such as"),
        (HOURLY, {"threshold": np.timedelta64(5, "ns")}, "finite number"),
    ],
)
def test_a_duration_that_cannot_be_counted(x, options, message):
    with pytest.raises(InputError, match=message):
        pmlei.runs(x, **options)


@quietly
def test_a_run_length_in_time_on_irregular_dates():
    hours = np.random.default_rng(1).exponential(3, X.size).cumsum()
    x, high = pd.Series(X, pd.to_datetime(hours, unit="h")), np.quantile(X, 0.95) < X
    expected = 1 + np.count_nonzero(np.diff(hours[high]) > 12)
    for given in (x, x.index[high]):
        fit = pmlei.runs(given, run_length="12h")
        assert (fit.n_clusters, fit.to_dict()["run_length"]) == (expected, "12h")
        assert "run length 12h" in str(fit)
    with pytest.raises(InputError, match="evenly spaced"):
        pmlei.kgaps(x, k="12h")


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_a_record_of_wet_days_alone(tail):
    whole = DAILY if tail == "upper" else -DAILY
    kept = np.flatnonzero(np.quantile(X, 0.9) < X)
    wet, clean = whole.iloc[kept], whole.iloc[kept[0] : kept[-1] + 1]
    for given in (wet, wet.reindex(clean.index), wet.reindex(clean.index).to_numpy()):
        assert thetas(given, tail=tail, missing="below") == thetas(clean, tail=tail)
        with pytest.warns(SuspectDataWarning, match='missing="below"'):
            pmlei.runs(given, tail=tail)
    assert pmlei.runs(wet, quantile=0.89, tail=tail, missing="below").n_exceedances == kept.size


def test_a_few_wet_days_and_seasons_of_them():
    kept = np.quantile(X, 0.99) < X
    sample = Sample(DAILY[kept], missing="below")
    assert (sample.bounds.size, sample.n) == (2, np.ptp(np.flatnonzero(kept)) + 1)
    summers = DAILY[DAILY.index.month.isin([6, 7, 8])]
    assert warnings_of(Sample(summers)) == []


def test_true_false_series_and_event_times():
    high = np.quantile(X, 0.95) < X
    first, last = np.flatnonzero(high)[[0, -1]]
    expected = thetas(X)
    for flags in (
        high,
        high.tolist(),
        pd.Series(high, DAILY.index, dtype="boolean"),
        Sample.from_events(np.flatnonzero(high), X.size),
    ):
        assert thetas(flags) == expected
    dates, expected = DAILY.index[high], thetas(high[first : last + 1])
    for events in (
        dates,
        dates[::-1],
        dates.to_numpy(),
        list(dates.date),
        dates.to_period("D"),
        pd.Series(dates),
    ):
        assert thetas(events) == expected
    np.testing.assert_array_equal(Sample([True, None, False]).values, [1, np.nan, 0])
    for call, message in [
        (lambda: pmlei.pml(high, 20), "no block maxima"),
        (lambda: pmlei.runs(high, quantile=0.9), "quantile does not apply"),
        (lambda: pmlei.runs(high, tail="lower"), "no lower tail"),
        (lambda: Sample.from_events([1, 1.5]), "whole numbers"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_events_on_working_days_skip_the_weekends():
    high = np.quantile(X, 0.95) < X
    first, last = np.flatnonzero(high)[[0, -1]]
    assert thetas(pd.bdate_range("2001", periods=X.size)[high]) == thetas(high[first : last + 1])


def test_events_at_arbitrary_times_ask_for_durations():
    times = pd.to_datetime(np.random.default_rng(1).exponential(5, 500).cumsum(), unit="D")
    with pytest.warns(SuspectDataWarning, match="as durations"):
        fit = pmlei.intervals(times, clip=False)
    between = np.diff(times.asi8).astype(float)
    assert fit.theta == pytest.approx(2 * between.mean() ** 2 / np.mean(between**2), rel=0.005)


@pytest.mark.parametrize("ends", [(np.inf,), (-np.inf,), (np.inf, np.inf, -np.inf)])
def test_infinite_values_have_ranks(ends):
    x = X.copy()
    x[[700, 1400, 2100][: len(ends)]] = ends
    sample = Sample(x)
    assert warnings_of(sample) == [SuspectDataWarning]
    assert "the first at position 700" in said(sample)
    with notes_only():
        found, expected = (
            pmlei.compare_methods(each)["theta"] for each in (sample, np.clip(x, -1, 1e9))
        )
    np.testing.assert_allclose(found, expected, rtol=1e-12, equal_nan=False)


@pytest.mark.parametrize(("early", "late"), [("1111110", "1111100"), ("1111001", "1111100")])
@pytest.mark.parametrize("weeks", [12, 90, 170])
def test_a_trading_week_that_changes(early, late, weeks):
    change = pd.Timestamp("2001-01-01") + pd.Timedelta(weeks=weeks)
    days = pd.bdate_range("2001-01-01", change, freq="C", weekmask=early).union(
        pd.bdate_range(change, "2004-08-01", freq="C", weekmask=late)
    )
    assert Sample(pd.Series(X[: days.size], days)).complete
    outage = days.delete(range(days.size - 50, days.size - 20))
    assert Sample(pd.Series(X[: outage.size], outage)).values.size == days.size


def test_sundays_that_go_missing_from_a_daily_record_are_gaps():
    off = (DAILY.index.day_of_week == 6) & (DAILY.index.year == 2003)
    assert Sample(DAILY[~off]).values.size == X.size


def test_a_matrix_of_seasons():
    matrix = X.reshape(10, -1).T
    expected = pmlei.kgaps(X, groups=np.arange(X.size) // 400)
    for given in (matrix, pd.DataFrame(matrix), pd.DataFrame(matrix, DAILY.index[:400])):
        assert pmlei.kgaps(Sample.from_columns(given)).theta == expected.theta
    with pytest.raises(InputError, match=r"Sample\.from_columns"):
        pmlei.kgaps(matrix)
    with pytest.raises(ArgumentError, match="does not go with returns"):
        Sample(DAILY, missing="below", transform="log-returns")
