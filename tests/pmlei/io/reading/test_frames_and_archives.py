import gzip
from decimal import Decimal

import numpy as np
import pandas as pd
import polars
import pytest

import pmlei
from pmlei import InputError
from tests.support.files import (
    DAYS,
    VALUES,
    assert_series,
    reading_notes,
    saved,
    table_text,
    written,
    zipped,
)

CLEAN = table_text()
FRAME = pd.DataFrame({"date": DAYS, "site": "Ross", "flow": VALUES})
FORMS = {
    "Parquet": lambda: written(FRAME.to_parquet),
    "dates as the index": lambda: written(FRAME.set_index("date").rename_axis(None).to_parquet),
    "row numbers as the index": lambda: written(FRAME.set_axis(np.arange(60) ** 2).to_parquet),
    "periods": lambda: written(FRAME.assign(date=DAYS.to_period()).to_parquet),
    "days": lambda: written(FRAME.assign(date=DAYS.date).to_parquet),
    "dates as text": lambda: written(FRAME.assign(date=DAYS.strftime("%d/%m/%Y")).to_parquet),
    "decimals": lambda: written(FRAME.assign(flow=[Decimal(f"{x}") for x in VALUES]).to_parquet),
    "nullable": lambda: written(FRAME.convert_dtypes().to_parquet),
    "other types": lambda: written(
        FRAME.assign(a=[[1]] * 60, b=True, c=b"\xff", d=2**60, e=DAYS - DAYS[0], f=None)
        .astype({"site": "category"})
        .to_parquet
    ),
    "Feather": lambda: written(FRAME.to_feather),
    "polars's Arrow": lambda: written(polars.from_pandas(FRAME).write_ipc),
    "Arrow stream": lambda: written(polars.from_pandas(FRAME).write_ipc_stream),
    "old Stata": lambda: written(FRAME.to_stata, convert_dates={"date": "td"}),
    "new Stata": lambda: written(FRAME.to_stata, version=118),
    "gzipped Stata": lambda: gzip.compress(written(FRAME.to_stata)),
    "zip": lambda: zipped(flow_csv=CLEAN),
    "zip from a Mac": lambda: zipped(**{"a/": "", "a/b_csv": CLEAN, "__MACOSX/a/._b_csv": "\0"}),
    "zip with documents": lambda: zipped(README_txt="1,2", guide_pdf="", flow_txt=CLEAN),
    "zipped gzip": lambda: zipped(flow_gz=gzip.compress(CLEAN.encode())),
    "zipped workbook": lambda: zipped(flow_xlsx=written(FRAME.to_excel, engine="openpyxl")),
    "zipped Parquet": lambda: zipped(flow_parquet=written(FRAME.to_parquet)),
}


@pytest.mark.parametrize("make", FORMS.values(), ids=FORMS)
def test_each_form_reads_as_the_clean_file(tmp_path, make):
    series = pmlei.read(saved(tmp_path, make()))
    assert_series(series)
    assert series.name == "flow"


def test_an_archive_of_several_tables_needs_a_choice(tmp_path):
    path = saved(tmp_path, zipped(a_csv=CLEAN, b_csv=table_text(values=-VALUES)))
    with pytest.raises(InputError, match=r"'a.csv', 'b.csv'.*sheet"):
        pmlei.read(path)
    series = pmlei.read(path, sheet="b.csv")
    assert_series(series, values=-VALUES)
    assert "'b.csv'" in reading_notes(series)


@pytest.mark.parametrize("writer", ["to_parquet", "to_feather", "to_stata"])
def test_single_precision_is_kept(tmp_path, writer):
    values = np.where(np.arange(60) == 3, -99.9, VALUES).astype(np.float32)
    path = saved(tmp_path, written(getattr(FRAME.assign(flow=values), writer)))
    for series in (pmlei.read(path, na_values=-99.9), pmlei.read_table(path, na_values=-99.9).flow):
        assert series.dtype == np.float32
        assert_series(series, values=np.where(np.arange(60) == 3, np.nan, values))


def test_zones_nulls_and_infinities_are_kept(tmp_path):
    hours = pd.date_range("2021-10-30", periods=60, freq="h", tz="Europe/Paris")
    counts = pd.array([None, *np.arange(59) ** 2], "Int64")
    frame = pd.DataFrame({"time": hours, "count": counts, "ratio": [np.inf, *VALUES[1:]]})
    table = pmlei.read_table(saved(tmp_path, written(frame.to_parquet)))
    assert_series(table["count"], hours, counts.to_numpy(float, na_value=np.nan))
    assert (table["ratio"].iloc[0], str(table.index.tz)) == (np.inf, "Europe/Paris")


def test_a_date_and_a_time_of_day_are_joined(tmp_path):
    hours = pd.date_range("2001-01-01", periods=60, freq="h")
    frame = pd.DataFrame({"day": hours.date, "at": hours.time, "flow": VALUES})
    assert_series(pmlei.read(saved(tmp_path, written(frame.to_parquet))), hours)


def test_an_option_for_text_is_said_to_be_ignored(tmp_path):
    series = pmlei.read(saved(tmp_path, written(FRAME.to_parquet)), skip=3)
    assert "skip does not apply to Parquet" in reading_notes(series)


@pytest.mark.parametrize(
    ("form", "message"),
    [("Parquet", "Parquet"), ("Feather", "Arrow"), ("zip", "damaged")]
    + [(each, "Stata") for each in ("old Stata", "new Stata")],
)
def test_a_file_that_is_cut_short_is_refused(tmp_path, form, message):
    content = FORMS[form]()
    for size in (20, len(content) // 2, len(content) - 130):
        with pytest.raises(InputError, match=message):
            pmlei.read(saved(tmp_path, content[:size]))


def test_a_table_without_rows_is_refused(tmp_path):
    with pytest.raises(InputError, match="no rows"):
        pmlei.read(saved(tmp_path, written(FRAME[:0].to_parquet)))
