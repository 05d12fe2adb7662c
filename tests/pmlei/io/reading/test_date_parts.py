"""Dates that take several columns."""

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import InputError
from tests.support.command import run
from tests.support.files import (
    DAYS,
    VALUES,
    assert_series,
    reading_notes,
    saved,
    table_text,
    with_line,
)

MINUTES = pd.date_range("2001-01-31 18:00", periods=60, freq="20min")
HOURS = pd.date_range("2001-01-12 05:50", periods=60, freq="h")
MONTHS = pd.date_range("1998-01-01", periods=60, freq="MS")
NEW_CENTURY = pd.date_range("1999-12-01", periods=60)
FOUND = [
    (MINUTES, "%Y %m %d %H %M", "#YY MM DD hh mm"),
    (HOURS, "%Y %m %d %H %M", "YYYY MM DD hh mm"),
    (MINUTES, "%y %m %d %H %M", "yr mo dy hr mn"),
    (MINUTES, "%Y %m %d %H %M", None),
    (MINUTES, "%Y %m %d %H:%M", "Year Month Day Time"),
    (MINUTES, "%Y %j %H%M", "year doy hhmm"),
    (MINUTES, "%F %H %M", "date hour min"),
    (MINUTES, "%FT00:00:00 %H:%M", "date time"),
    (MINUTES, "%FT00:00:00 %H %M", "date hour minute"),
    (DAYS, "%Y.0 %m.0 %d.00", "year month day"),
    (DAYS, "%Y %j", "YEAR DOY"),
    (DAYS, "%Y %b %d", "Year Month Day"),
    (DAYS, "%d %m %Y", "D M Y"),
    (DAYS, "%Y %m %d", "rok miesiac dzien"),
    (DAYS, "0999 %Y %m %d", None),
    (DAYS, "%d %m %Y", None),
    (DAYS, "%m %d %Y", None),
    (NEW_CENTURY, "%y %m %d", None),
    (NEW_CENTURY, "%y %m %d", "year month day"),
    (MONTHS, "%Y %m", None),
    (MONTHS, "%Y %m", "year mm"),
]


@pytest.mark.parametrize(("dates", "parts", "names"), FOUND, ids=[str(each[1:]) for each in FOUND])
def test_parts_are_found_by_name_or_by_value(tmp_path, dates, parts, names):
    text = table_text(f"{{day:{parts}}} {{x}}", names and f"{names} flow", days=dates)
    for delimiter in " ,":
        assert_series(pmlei.read(saved(tmp_path, text.replace(" ", delimiter))), dates)


def test_what_was_guessed_is_said(tmp_path):
    days = pd.date_range("1961-01-01", periods=60)
    series = pmlei.read(saved(tmp_path, table_text("{day:%y,%m,%d},{x}", None, days=days)))
    assert_series(series, days)
    assert "'1', '2', '3' were read as the year, month, day" in reading_notes(series)
    assert "read as 1961" in reading_notes(series)


@pytest.mark.parametrize(
    ("dates", "parts", "names"),
    [
        (HOURS.floor("h"), "%Y,%m,%d,%H", "year,month,day,hour,mm"),
        (HOURS.floor("h"), "%Y,%m,%d,%H", "year,month,day,hour,min"),
        (pd.date_range("1901", periods=60, freq="YS"), "%Y", "year,mm"),
        (DAYS, "%F", "date,DD"),
    ],
)
def test_data_under_a_short_name_stay_data(tmp_path, dates, parts, names):
    counts = np.random.default_rng(2).integers(1, 13, 60)
    text = table_text(f"{{day:{parts}}},{{x}}", names, counts, dates)
    assert_series(pmlei.read(saved(tmp_path, text)), dates, counts)


@pytest.mark.parametrize(
    "row",
    [
        lambda i, day, x: f"{1990 + i // 4},{i % 4 + 1},{x}",
        lambda i, day, x: f"{1 + i // 28},{1 + i // 7 % 4},{1 + i % 7},{x}",
        lambda i, day, x: f"{1990 + i * 7 % 11},{1 + i * 5 % 12},{x}",
    ],
    ids=["quarters", "weeks and weekdays", "no order"],
)
def test_other_small_numbers_are_no_dates(tmp_path, row):
    table = pmlei.read_table(saved(tmp_path, table_text(row, None)))
    assert isinstance(table.index, pd.RangeIndex)


@pytest.mark.parametrize(
    ("parts", "names", "options"),
    [
        ("%M,%H,%d,%m,%Y", "a,b,c,d,e", {"date_column": ["e", "d", "c", "b", "a"]}),
        ("%M,%H,%d,%m,%Y", "a,b,c,d,e", {"date_column": [5, 4, 3, 2, 1]}),
        ("%M,%H,%d,%m,%Y", "a,b,c,d,e", {"date_column": "e, d,c,b,a"}),
        ("%M,%H,%d,%m,%Y", "minute,hour,day,month,year", {"date_column": (1, 2, 3, 4, 5)}),
        ("%H:%M,%d.%m.%Y", "a,b", {"date_column": ["b", "a"]}),
        ("%Y%m%d,%H,%M", "a,b,c", {"date_column": "a,b,c"}),
        ("%Y,%m,%d,%H%M", "a,b,c,d", {"date_column": "a,b,c,d"}),
        ("%j,%Y,%Hh%M", "a,b,c", {"date_column": "a,b,c", "date_format": "%j %Y %Hh%M"}),
        ("%F %R", '"day,time"', {"date_column": "day,time"}),
    ],
)
def test_the_columns_can_be_named(tmp_path, parts, names, options):
    text = table_text(f"{{day:{parts}}},{{x}}", f"{names},flow", days=MINUTES)
    assert_series(pmlei.read(saved(tmp_path, text), **options), MINUTES)


def test_the_command_takes_several_date_columns(tmp_path):
    path = saved(tmp_path, table_text("{day:%m,%Y,%d},{x}", "a,b,c,flow"))
    flags = [word for name in "bac" for word in ("--date-column", name)]
    notes = run("estimate", path, *flags, "-b", 4, "--json").json()["notes"]
    assert "from 2001-01-01 to 2001-03-01" in " ".join(notes)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("year,day", "has the day for the month"),
        ("year,month,month", "twice"),
        ("year,month,dya", "no column 'dya'"),
        ("year,month,day,flow", "not a date"),
    ],
)
def test_columns_that_make_no_date_are_refused(tmp_path, columns, message):
    path = saved(tmp_path, table_text("{day:%Y,%m,%d},{x}", "year,month,day,flow"))
    with pytest.raises(InputError, match=message) as raised:
        pmlei.read(path, date_column=columns)
    assert raised.value.argument == "date_column"


@pytest.mark.parametrize("zone", ["America/Denver", "Europe/Berlin", "Australia/Sydney"])
@pytest.mark.parametrize(
    ("row", "names"),
    [
        ("%F %R,%Z", "datetime,tz_cd"),
        ("%F,%R,%Z", "date,time,code"),
        ("%F %R,%z", "time,utc_offset"),
        ("%Y,%m,%d,%H,%Z", "year,month,day,hour,zone"),
        ("%d/%m/%Y %R %Z", "time"),
    ],
)
def test_a_zone_beside_each_time_settles_the_hour_that_repeats(tmp_path, zone, row, names):
    start = "2021-04-03" if "Sydney" in zone else "2001-10-27"
    hours = pd.date_range(start, periods=60, freq="h", tz=zone)
    text = table_text(f"{{day:{row}}},{{x}}", f"{names},flow", days=hours)
    series = pmlei.read(saved(tmp_path, text), day_first=True)
    assert [each.isoformat() for each in series.index] == [each.isoformat() for each in hours]
    np.testing.assert_array_equal(series, VALUES)


def test_an_unknown_zone_names_its_line(tmp_path):
    hours = pd.date_range("2001-01-01", periods=300, freq="h")
    text = table_text("{day:%F %R},EST,{x}", "time,tz,flow", np.resize(VALUES, 300), hours)
    with pytest.raises(InputError, match="line 9 has 'XST'"):
        pmlei.read(saved(tmp_path, with_line(text, 9, "2001-01-01 07:00,XST,1")))


def test_a_label_beside_days_is_no_zone(tmp_path):
    assert_series(pmlei.read(saved(tmp_path, table_text("{day:%F},WEST,{x}", "date,zone,flow"))))


def test_a_column_of_unknown_zones_is_remarked_on(tmp_path):
    path = saved(tmp_path, table_text("{day:%F %R},Europe/Paris,{x}", "time,tz,flow", days=HOURS))
    assert "'tz' holds no known time zone; see timezone" in reading_notes(pmlei.read(path))
    assert not reading_notes(pmlei.read(path, timezone="Europe/Paris"))


def test_the_years_of_a_simulation_get_no_century(tmp_path):
    text = table_text(lambda i, day, x: f"{70 + i},6,{x}", "year,month,flow")
    assert list(pmlei.read(saved(tmp_path, text)).index.year) == list(range(71, 131))
