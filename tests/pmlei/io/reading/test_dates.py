import numpy as np
import pandas as pd
import pytest

from pmlei import InputError
from tests.support.files import DAYS, VALUES, load, said, table_text, warnings_of, with_line

HOURS = pd.date_range("2001-01-12 05:00", periods=60, freq="h")
MONTHS = pd.date_range("1998-01-01", periods=60, freq="MS")


def assert_dates(series, expected):
    np.testing.assert_array_equal(series.values, VALUES)
    assert list(series._index) == list(expected)
    assert warnings_of(series) == []


@pytest.mark.parametrize(
    ("days", "spelling"),
    [
        *((DAYS, each) for each in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%Y%m%d")),
        *((DAYS, each) for each in ("%d/%m/%y", "%y/%m/%d", "%d-%b-%y", "%B %d, %Y", "%d%b%Y")),
        (DAYS, "%a, %d %b %Y"),
        *((HOURS, each) for each in ("%FT%T", "%m/%d/%Y %I:%M %p", "%Y%m%d%H", "%d.%m.%Y %H:%M")),
        *((MONTHS, each) for each in ("%Y-%m", "%b %Y", "%m/%Y", "%b-%y", "%YM%m", "%Y%m")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_spellings(tmp_path, days, spelling):
    assert_dates(load(tmp_path, table_text(f'"{{day:{spelling}}}",{{x}}', days=days)), days)


@pytest.mark.parametrize(
    ("row", "header"),
    [
        ("{day:%F},{day:%R},{x}", "date,time,flow"),
        ("{day:%F %R} {x}", "time flow"),
        ("{day:%F},{day.hour},{x}", "date,hour,flow"),
        ("{day:%F},{day:%H%M},{x}", "date,hour,flow"),
        ("{day.year},{day.month},{day.day},{day.hour},{x}", "Year,Month,Day,Hour,flow"),
        (lambda i, day, x: f"{day.timestamp():.0f},{x}", "timestamp,flow"),
        (lambda i, day, x: f"{day.timestamp() / 86400 + 25569:.8f},{x}", "time,flow"),
    ],
)
def test_dates_in_several_columns_or_as_numbers(tmp_path, row, header):
    assert_dates(load(tmp_path, table_text(row, header, days=HOURS)), HOURS)


def test_month_names_in_another_language(tmp_path):
    text = table_text("{day:%d %b %Y},{x}").replace("Feb", "févr.").replace("Mar", "mars")
    assert_dates(load(tmp_path, text), DAYS)


def test_decimal_years(tmp_path):
    text = table_text(lambda i, day, x: f"{day.year + (day.month - 1) / 12:.3f},{x}", days=MONTHS)
    assert_dates(load(tmp_path, text), MONTHS)


def test_years_alone_give_order_and_gaps(tmp_path):
    series = load(tmp_path, "year,peak\n2005,1.5\n2004,7\n2001,3\n2000,4\n")
    np.testing.assert_array_equal(series.values, [4, 3, np.nan, np.nan, 7, 1.5])


def test_day_or_month_first_is_asked_for_where_no_date_shows_it(tmp_path):
    text = table_text("{day:%d/%m/%Y},{x}", days=MONTHS)
    with pytest.raises(InputError, match=r"line 3.*day_first=True or day_first=False"):
        load(tmp_path, text)
    assert_dates(load(tmp_path, text, day_first=True), MONTHS)


def test_an_unknown_spelling_asks_for_its_format(tmp_path):
    text = table_text("{day:%Y day %j},{x}")
    with pytest.raises(InputError, match=r"line 2.*date_format"):
        load(tmp_path, text)
    assert_dates(load(tmp_path, text, date_format="%Y day %j"), DAYS)
    assert load(tmp_path, text, dates=False)._index.dtype.kind == "i"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2001-02-30,1", "line 9 has '2001-02-30'"),
        (",1", "line 9 has no date"),
        ("2001-01-03,1", r"2001-01-03 is duplicated, at line 4 and line 9.*group_by"),
    ],
)
def test_a_bad_date_names_its_line(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, with_line(table_text(), 9, row))


@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30"])
def test_daylight_saving_leaves_no_gap_and_no_duplicate(tmp_path, start):
    hours = pd.date_range(start, periods=60, freq="h", tz="Europe/Paris")
    assert_dates(load(tmp_path, table_text("{day:%FT%T%z},{x}", days=hours)), hours)
    local = table_text("{day:%F %R},{x}", days=hours)
    assert_dates(load(tmp_path, local, timezone="Europe/Paris"), hours)


def test_months_make_seasons_across_new_year(tmp_path):
    days = pd.date_range("2000-01-01", "2003-12-31")
    text = table_text(values=np.random.default_rng(1).random(days.size), days=days)
    for months in ("12,1,2", "1,2,12", "dec-feb"):
        series = load(tmp_path, text, months=months)
        assert np.diff(series.bounds).tolist() == [60, 90, 90, 90, 31]
        assert set(days[series._rows].month) == {12, 1, 2}
    assert "5 seasons" in said(series)
    assert np.diff(load(tmp_path, text, months="10-9").bounds).tolist() == [274, 365, 365, 365, 92]


@pytest.mark.parametrize("label", ["200{0}/0{1}", "Outlet 1{0}"])
def test_labels_are_not_taken_for_dates(tmp_path, label):
    text = table_text(lambda i, day, x: f"{label.format(i // 31, i // 31 + 1)},{x}", "part,x")
    series = load(tmp_path, text, group_by="part")
    assert (series.bounds.tolist(), series._index.dtype.kind) == ([0, 30, 60], "i")


def test_stations_side_by_side_become_groups(tmp_path):
    text = table_text(
        lambda i, day, x: f"{day:%F},{'NA' if i % 2 else 'EU'},{x}",
        "date,site,x",
        days=DAYS[:30].repeat(2),
    )
    series = load(tmp_path, text, group_by="site")
    np.testing.assert_array_equal(series.values, [*VALUES[::2], *VALUES[1::2]])
    assert series.bounds.tolist() == [0, 30, 60]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"months": "13"}, "1 to 12"),
        ({"months": "7"}, "no date falls"),
        ({"months": "1", "dates": False}, "months needs dates"),
        ({"timezone": "Mars/Olympus"}, "timezone"),
        ({"date_format": "%Q"}, "date_format"),
    ],
)
def test_bad_options_for_dates(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, table_text(), **options)


@pytest.mark.parametrize(
    ("row", "header"),
    [
        ("{day:%Y%m},{x}", ",flow"),
        ("{day:%Y.%m},{x}", "date,flow"),
        (lambda i, day, x: f"{day.year + day.month / 100:g},{x}", "date,flow"),
        ("{day:%y},{day.month},{x}", "year,month,flow"),
    ],
)
def test_months_written_as_numbers(tmp_path, row, header):
    assert_dates(load(tmp_path, table_text(row, header, days=MONTHS)), MONTHS)


def test_six_digit_dates_are_not_taken_for_day_numbers(tmp_path):
    text = table_text("{day:%y%m%d},{x}")
    with pytest.raises(InputError, match="date_format"):
        load(tmp_path, text)
    assert_dates(load(tmp_path, text, date_format="%y%m%d"), DAYS)


def test_a_station_number_is_not_a_date(tmp_path):
    assert load(tmp_path, table_text("11020304,{x}", "site,flow"))._index.dtype.kind == "i"


def test_a_month_that_repeats_is_a_label(tmp_path):
    series = load(tmp_path, table_text("{day:%Y%m},{x}", "period,flow"), group_by="period")
    assert series.bounds.tolist() == [0, 31, 59, 60]
