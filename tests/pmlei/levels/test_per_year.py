"""The values in a year, from the dates."""

import numpy as np
import pandas as pd
import pytest

import pmlei

DAYS = pd.date_range("1990-01-01", "2009-12-31")
BUSINESS = DAYS[DAYS.day_of_week < 5]
SUMMER = DAYS.month.isin([6, 7, 8])
YEAR = 365.2425


def noise(index, seed=1):
    return pd.Series(np.random.default_rng(seed).exponential(size=len(index)), index)


def fit_of(x, **reading):
    with pmlei.base.notes_only():
        return pmlei.return_levels(pmlei.Sample(x, **reading), 10, quantile=0.8, run_length=1)


def warnings_of(fit):
    return " ".join(note for note in fit.notes if note.warning is pmlei.SuspectDataWarning)


def at_random(size, share):
    return np.random.default_rng(2).random(size) < share


@pytest.mark.parametrize(
    ("freq", "periods", "expected"),
    [
        ("D", 5000, YEAR),
        ("h", 20_000, 24 * YEAR),
        ("W", 1500, YEAR / 7),
        ("B", 5000, YEAR * 5 / 7),
        ("MS", 900, 12),
        ("QE", 800, 4),
        ("YS", 250, 1),
    ],
)
def test_even_steps(freq, periods, expected):
    fit = fit_of(noise(pd.date_range("1900-01-01", periods=periods, freq=freq)))
    assert fit.per_year == pytest.approx(expected, rel=1e-3)
    assert any("A year holds" in note for note in fit.notes)
    assert not warnings_of(fit)


@pytest.mark.parametrize("missing", ["gap", "drop"])
@pytest.mark.parametrize("as_blanks", [True, False])
@pytest.mark.parametrize(
    "lost",
    [
        at_random(DAYS.size, 0.3),
        (DAYS.year > 1993) & (DAYS.year < 2000),
        (DAYS.month == 3) & (DAYS.year % 3 > 0),
    ],
)
def test_missing_values_do_not_lower_it(lost, as_blanks, missing):
    x = noise(DAYS)
    fit = fit_of(x.mask(lost) if as_blanks else x[~lost], missing=missing)
    assert fit.per_year == pytest.approx(YEAR)
    assert fit.years == pytest.approx((~lost).sum() / YEAR)
    assert all("Clusters lose members" in note for note in fit.notes if note.warning)


def test_blanks_at_a_fixed_interval_are_missing_values():
    assert fit_of(noise(DAYS).mask(np.arange(DAYS.size) % 7 == 0)).per_year == pytest.approx(YEAR)


def test_holidays_are_closed_but_blank_business_days_are_missing():
    x, holiday = noise(BUSINESS), np.arange(BUSINESS.size) % 29 == 5
    trading = YEAR * 5 / 7 * 28 / 29
    assert fit_of(x[~holiday]).per_year == pytest.approx(trading, rel=2e-3)
    assert fit_of(x.mask(holiday)).per_year == pytest.approx(YEAR * 5 / 7, rel=1e-3)
    prices = np.exp((x - 1).cumsum() / 100).mask(holiday)
    assert fit_of(prices, transform="log-returns").per_year == pytest.approx(trading, rel=2e-3)
    assert fit_of(x[~holiday].reindex(DAYS)).per_year == pytest.approx(trading, rel=2e-3)


@pytest.mark.parametrize("by_day", [False, True])
def test_opening_hours(by_day):
    hours = pd.date_range("2000-01-01", "2003-12-31", freq="h")
    hours = hours[(hours.day_of_week < 5) & (hours.hour >= 9) & (hours.hour < 16)]
    fit = fit_of(noise(hours), groups=hours.date if by_day else None)
    assert fit.per_year == pytest.approx(7 * YEAR * 5 / 7, rel=2e-3)


def test_a_season_is_the_same_however_it_comes():
    x = noise(DAYS)
    fits = [
        fit_of(x, months="6-8"),
        fit_of(x[SUMMER]),
        fit_of(x.where(SUMMER)),
        fit_of(x[SUMMER], groups=DAYS.year[SUMMER]),
        fit_of(x[SUMMER], missing="drop"),
    ]
    for fit in fits:
        assert fit.per_year == pytest.approx(92, abs=0.3)
        assert fit.return_levels == pytest.approx(fits[0].return_levels, rel=5e-3)
        assert any("92 days of it: the levels are for that season" in note for note in fit.notes)
        assert not warnings_of(fit)


@pytest.mark.parametrize(
    ("index", "months", "expected"),
    [
        (DAYS, "12-2", 90.25),
        (DAYS, [3, 4, 10], 92),
        (BUSINESS, "6-8", 92 * 5 / 7),
        (pd.date_range("1800", periods=2400, freq="MS"), "6-8", 3),
        (pd.date_range("2001", periods=8760, freq="h"), [1], 744),
    ],
)
def test_other_seasons(index, months, expected):
    assert fit_of(noise(index), months=months).per_year == pytest.approx(expected, rel=0.01)


def test_stray_rows_do_not_stretch_a_season():
    x = noise(DAYS)[SUMMER | (np.arange(DAYS.size) % 400 == 0)]
    assert fit_of(x).per_year == pytest.approx(92, abs=0.3)


@pytest.mark.parametrize(
    ("kept", "message"),
    [
        (SUMMER | (DAYS.year > 2005), "far fewer years"),
        ((DAYS.year == 2000) & (DAYS.month < 10), "too short to tell a season"),
        (DAYS.year % 4 == 0, "of the time is observed"),
    ],
)
def test_doubtful_coverage_is_warned_of(kept, message):
    fit = fit_of(noise(DAYS)[kept])
    assert fit.per_year == pytest.approx(YEAR)
    assert message in warnings_of(fit)


@pytest.mark.parametrize(("kept", "expected"), [(slice(None), YEAR), (SUMMER, 92)])
@pytest.mark.parametrize("offset", ["0h", "2h"])
def test_stations_side_by_side(kept, expected, offset):
    one = DAYS[kept]
    x = pd.concat([noise(one, 1), noise(one + pd.Timedelta(offset), 2), noise(one[500:], 3)])
    fit = fit_of(x, groups=np.repeat(list("abc"), [one.size, one.size, one.size - 500]))
    assert fit.per_year == pytest.approx(expected, abs=0.3)
    assert any("overlap in time" in note for note in fit.notes)


def test_copies_of_a_station_add_no_certainty():
    x = noise(DAYS)
    alone, thrice = fit_of(x), fit_of(pd.concat([x] * 3), groups=np.repeat([1, 2, 3], x.size))
    assert thrice.return_levels == pytest.approx(alone.return_levels, rel=1e-3)
    assert thrice.design_effect == pytest.approx(3, rel=0.35)
    assert thrice.high - thrice.low == pytest.approx(alone.high - alone.low, rel=0.2)


@pytest.mark.parametrize(
    ("calendar", "months", "expected"),
    [("360_day", None, 360), ("360_day", "6-8", 90), ("noleap", None, 365), ("noleap", "12-2", 90)],
)
def test_model_calendars(calendar, months, expected):
    xr = pytest.importorskip("xarray")
    pytest.importorskip("cftime")
    time = xr.date_range("0101-01-01", periods=3600, calendar=calendar, use_cftime=True)
    x = xr.DataArray(noise(time).to_numpy(), {"time": time})
    assert fit_of(x, months=months).per_year == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize("kept", [slice(None), SUMMER])
@pytest.mark.parametrize("by_year", [False, True])
def test_a_list_of_the_large_values_gives_the_levels_of_the_whole_series(kept, by_year):
    x = noise(DAYS)[kept]
    large = x[x > 2]
    options = {"threshold": 2.5, "run_length": 1}
    whole = pmlei.return_levels(x, 10, **options)
    groups = large.index.year if by_year else None
    with pmlei.base.notes_only():
        listed = pmlei.return_levels(large, 10, missing="below", groups=groups, **options)
    assert listed.years == pytest.approx(20, rel=2e-3)
    assert listed.return_levels == pytest.approx(whole.return_levels, rel=1e-3)


def test_irregular_dates_go_by_their_span():
    days = np.sort(np.random.default_rng(1).uniform(0, 30 * YEAR, 3000))
    days = days[(days < 10 * YEAR) | (days > 15 * YEAR)]
    fit = fit_of(noise(pd.Timestamp("1980") + pd.to_timedelta(days, "D")))
    assert fit.years == pytest.approx(25, rel=2e-3)
    assert "but for 5 whole years" in warnings_of(fit)


def test_a_given_number_wins_but_is_queried():
    with pytest.warns(pmlei.SuspectDataWarning, match="the dates suggest 92"):
        fit = pmlei.return_levels(pmlei.Sample(noise(DAYS), months="6-8"), 10, per_year=365)
    assert fit.per_year == 365
    # One summer cannot be told from a gap, so the number is needed and not queried.
    hours = noise(pd.date_range("2000-06-01", periods=92 * 24, freq="h"))
    assert not [n for n in pmlei.return_levels(hours, 2, per_year=92 * 24).notes if n.warning]


def test_undated_data_need_it():
    with pytest.raises(pmlei.InputError, match="per_year is needed"):
        pmlei.return_levels(noise(DAYS).to_numpy())
