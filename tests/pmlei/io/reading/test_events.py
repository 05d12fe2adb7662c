"""Files of true and false, and files of dates alone."""

import numpy as np
import pandas as pd
import pytest

import pmlei
from tests.support.command import run
from tests.support.files import saved, with_line, written

DAYS = pd.date_range("2001", periods=1500, name="date")
FLOODS = pd.Series(pmlei.models.ARMAX(0.5).simulate(DAYS.size, rng=1) > 10, DAYS, name="flood")
FORMS = {
    "dated": lambda x: x.to_csv(),
    "bare": lambda x: x.to_csv(index=False, na_rep="NA"),
    "no header": lambda x: x.to_csv(index=False, header=False, na_rep="NA").upper(),
    "Parquet": lambda x: written(x.to_frame().to_parquet),
    "workbook": lambda x: written(x.to_excel, engine="openpyxl"),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_true_and_false_are_events(tmp_path, form):
    floods = FLOODS.astype("boolean").mask(np.arange(DAYS.size) == 700)
    path = saved(tmp_path, form(floods))
    assert pmlei.read(path).tolist() == floods.tolist()
    expected = pmlei.kgaps(floods).theta
    assert run("estimate", path, "-m", "kgaps", "--json").json()["theta"] == expected
    table = run("estimate", path, "-m", "kgaps", "--all-columns", "--json").json()
    assert [each["theta"] for each in table["estimates"]] == [expected]


def test_beside_numbers_they_are_read_only_by_name(tmp_path):
    path = saved(tmp_path, FLOODS.to_frame().assign(flow=np.sin(np.arange(1500))).to_csv())
    assert pmlei.read(path).name == "flow"
    assert pmlei.read(path, "flood").tolist() == FLOODS.tolist()


def test_a_stray_word_among_them(tmp_path):
    path = saved(tmp_path, with_line(FLOODS.to_csv(), 61, "2001-03-01,maybe"))
    with pytest.raises(pmlei.InputError, match=r"line 61 has 'maybe'.*neither true nor false"):
        pmlei.read(path)


@pytest.mark.parametrize("header", ["", "date\n"])
def test_a_file_of_dates_alone(tmp_path, header):
    dates = DAYS[FLOODS]
    path = saved(tmp_path, header + "\n".join(dates.strftime("%d/%m/%Y")))
    assert list(pmlei.read(path)) == list(dates)
    record = run("estimate", path, "-m", "runs", "--run-length", "3d", "--json").json()
    assert record["theta"] == pmlei.runs(dates, run_length=3).theta
    assert "Dates were read as day, month, year." in record["notes"]
