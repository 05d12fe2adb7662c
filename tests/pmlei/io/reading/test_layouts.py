"""Where the header stands, and where the table ends."""

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import InputError, SuspectDataWarning
from tests.support.files import (
    DAYS,
    VALUES,
    assert_series,
    reading_notes,
    saved,
    table_text,
    with_line,
)

CLEAN = table_text()
HEADERLESS = table_text(header=None)
THREE = table_text("{day:%F},{x},{i}.25", "date,flow,stage")
SPACED = "{day:%Y %m %d}\t{i}.25\t{x}"
KEYED = "file,made,2020-01-01\nstation,id,99\nstation,name,Ross\n"
HEADERS = {
    "legend above a commented header": f"flow = m3/s (0=dry, 1=ice)\nstage = m\n\n# {THREE}",
    "legend as wide as the table": f"flow = mean (0=dry, 1=ice, 2=gone)\n\n# {THREE}",
    "legend of names": f"flow,discharge\nstage,height\n\n# {THREE}",
    "title above a commented header": f"River Wye\n# {CLEAN}",
    "commented legend": with_line(f"# flow: m3/s, daily\n#\n# {CLEAN}", 4, "# ---", insert=True),
    "comment below the header": with_line(CLEAN, 2, "# checked, twice", insert=True),
    "commented units": with_line(f"#{THREE}", 2, "#day,m3/s,m", insert=True),
    "commented names between spaces": table_text(header="# date flow"),
    "keyed metadata": KEYED + CLEAN,
    "names by spaces, rows by commas": table_text(header="date flow"),
    "names by commas, rows by tabs": table_text("{day:%F}\t{x}"),
    "names by spaces, rows by tabs": table_text(SPACED, "Year Month Day stage flow"),
    "names and rows by both": table_text(SPACED, "Year Month Day\tstage\tflow"),
    "spaces within a date": table_text(SPACED, "date\tstage\tflow"),
    "end-of-row mark": table_text("7;{day:%Y%m%d};{x};eor", "id;datum;flow;eor"),
    "end-of-row mark below a title": table_text("{day:%Y%m%d};{x};$", "Wye;;\ndatum;flow;$"),
}


@pytest.mark.parametrize("text", HEADERS.values(), ids=HEADERS)
def test_the_header_is_found_without_help(tmp_path, text):
    assert_series(pmlei.read_table(saved(tmp_path, text))["flow"])


def test_positions_count_the_columns_that_the_header_names(tmp_path):
    for header in ("Year Month Day stage flow", None):
        assert_series(pmlei.read(saved(tmp_path, table_text(SPACED, header)), 5))


def test_an_empty_cell_between_tabs_and_spaces_is_refused(tmp_path):
    text = with_line(table_text(SPACED, "Year Month Day stage flow"), 9, "2001 01 08\t\t3.5")
    with pytest.raises(InputError, match="line 9 has 4 cells"):
        pmlei.read(saved(tmp_path, text), 4)


def test_one_series_may_end_each_row_with_a_word(tmp_path):
    series = pmlei.read(saved(tmp_path, table_text("{x};eor", "flow;eor")), "flow")
    np.testing.assert_array_equal(series, VALUES)


@pytest.mark.parametrize(
    "metadata", [KEYED, KEYED + "data,first,2001-01-01\n", "Station,55023\nLatitude,51.8\n"]
)
def test_keyed_metadata_name_no_column(tmp_path, metadata):
    series = pmlei.read(saved(tmp_path, metadata + HEADERLESS))
    assert_series(series)
    assert series.name is None


@pytest.mark.parametrize("between", ["\n", "\nYearly means\n", "Yearly means,\n", "# means\n"])
@pytest.mark.parametrize("header", ["date,flow", "year,mean,peak"])
def test_a_second_table_is_left_out_and_can_be_asked_for(tmp_path, between, header):
    years = pd.date_range("1801", periods=200, freq="YS")
    values = np.random.default_rng(1).random(200).round(2)
    row = "{day:%Y},{x}" + ",7" * (header.count(",") - 1)
    path = saved(tmp_path, CLEAN + between + table_text(row, header, values, years))
    first, skip = pmlei.read(path), 61 + between.count("\n")
    assert_series(first)
    assert f"skip={skip}" in reading_notes(first)
    assert_series(pmlei.read(path, skip=skip), years, values)


def test_a_second_table_that_may_continue_the_first_is_warned_of(tmp_path):
    later = table_text(days=DAYS + pd.Timedelta(days=60))
    with pytest.warns(SuspectDataWarning, match="Another starts at line 64"):
        assert_series(pmlei.read(saved(tmp_path, f"{CLEAN}\nSpring\n{later}")))


def test_files_joined_end_to_end_are_one_table(tmp_path):
    halves = (table_text(values=VALUES[h], days=DAYS[h]) for h in (slice(25), slice(25, None)))
    series = pmlei.read(saved(tmp_path, "".join(halves)))
    assert_series(series)
    assert "line 27" in reading_notes(series)


def test_a_stray_word_below_a_blank_line_does_not_end_the_table(tmp_path):
    text = with_line(table_text("Ross,{x}", "site,flow"), 40, "\nRoss,dry")
    with pytest.raises(InputError, match="line 41 has 'dry'"):
        pmlei.read(saved(tmp_path, text))


def test_long_metadata_are_no_first_table(tmp_path):
    metadata = "".join(f"key {chr(65 + i)},{i * i}\n" for i in range(40))
    assert_series(pmlei.read(saved(tmp_path, f"{metadata}\n{CLEAN}")))


def test_a_title_does_not_split_the_cells_between_tabs(tmp_path):
    text = table_text("{day:%F %R}\t{x}", "River Wye flows")
    assert_series(pmlei.read(saved(tmp_path, text), 2))
    assert_series(pmlei.read(saved(tmp_path, text.replace("River Wye", "Date Time")), 3))


def test_without_a_header_a_row_may_end_in_a_flag_but_not_in_a_number(tmp_path):
    row = f"2001-01-09,{VALUES[8]}"
    assert_series(pmlei.read(saved(tmp_path, with_line(HEADERLESS, 9, f"{row},E"))))
    with pytest.raises(InputError, match="line 9 has 3 cells"):
        pmlei.read(saved(tmp_path, with_line(HEADERLESS, 9, f"{row},5")))


@pytest.mark.parametrize(
    "header",
    [
        '"TOA5","logger","CR1000","1"\n"TIMESTAMP","a","b"\n"TS","m3/sec","volts"\n"","Avg","Avg"',
        "date,a,b\n,cumecs,Celsius",
        "date,a,b\nlat,51.2,52.3\nlon,1.2,2.3",
        "Price,a,b\nTicker,ACME,ACME\nDate,,",
        "station,Ross,Wye\ndate,a,b",
    ],
)
def test_rows_that_describe_the_columns_do_not_name_them(tmp_path, header):
    table = pmlei.read_table(saved(tmp_path, table_text("{day:%Y-%m-%d},{x},{x}", header)))
    assert list(table) == ["a", "b"]
    assert_series(table["b"])


def test_a_narrower_table_of_metadata_above_the_header(tmp_path):
    header = "From;To;Height\n1961-01-01 00:00;2020-01-01 00:00;73.0\n\nDate;Time;flow;Quality"
    text = table_text("{day:%Y-%m-%d;%H:%M};{x};G", header)
    assert_series(pmlei.read(saved(tmp_path, text)))


def test_stations_that_are_named_by_their_numbers(tmp_path):
    series = pmlei.read(saved(tmp_path, table_text("{x},{x}", "39001,27009")), "27009")
    np.testing.assert_array_equal(series, VALUES)


@pytest.mark.parametrize(
    ("row", "footer"),
    [
        ("{i},{x}", "Summe,12345.5"),
        ("{i},{x}", ",12345.5"),
        ("{day:%Y-%m-%d},{x}", "Moyenne,3.2\nÉcart type,1.1"),
        ("site {i},{x}", "Std dev,3.2\nCount,60"),
    ],
)
def test_totals_under_any_name_are_no_data(tmp_path, row, footer):
    series = pmlei.read(saved(tmp_path, table_text(row, "key,flow") + footer), "flow")
    np.testing.assert_array_equal(series, VALUES)
    assert "Text below the data was skipped, from line 62" in reading_notes(series)


def test_data_under_a_name_that_may_be_part_of_a_date(tmp_path):
    def row(i, day, x):
        return f"{day:%Y-%m-%d},{40 + i * i % 61},{i * i % 500},{x}"

    assert list(pmlei.read_table(saved(tmp_path, table_text(row, "date,HR,MO,T")))) == [
        "HR",
        "MO",
        "T",
    ]


@pytest.mark.parametrize(
    "day", ["{day:%G-W%V}", "{day:%Y-%m-%d %H:%M} JST", "{day:%d.%m.%Y %H.%M}"]
)
def test_dates_that_cannot_be_read_get_a_warning(tmp_path, day):
    with pytest.warns(SuspectDataWarning, match="Column 'when' seems to hold some"):
        pmlei.read(saved(tmp_path, table_text(day + ",{x}", "when,flow")))


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_unix_times_in_any_unit(tmp_path, unit):
    days = pd.date_range("2020", periods=VALUES.size, freq="h", unit=unit)
    text = table_text(lambda i, day, x: f"{days.asi8[i - 1]},{x}", "time,flow")
    assert_series(pmlei.read(saved(tmp_path, text)), days)


def test_a_time_of_day_in_six_digits(tmp_path):
    days = pd.date_range("2020", periods=VALUES.size, freq="3670s")
    path = saved(tmp_path, table_text("{day:%Y%m%d,%H%M%S},{x}", "date,time,flow", days=days))
    with pytest.raises(InputError, match="date_column for each column"):
        pmlei.Sample(pmlei.read(path, "flow"))
    assert_series(pmlei.read(path, date_column=["date", "time"]), days)


def test_row_numbers_that_were_not_filled_down_leave_the_data_whole(tmp_path):
    text = table_text(lambda i, day, x: f"{i if i < 40 else ''},{x}", "key,flow")
    np.testing.assert_array_equal(pmlei.read(saved(tmp_path, text), "flow"), VALUES)
