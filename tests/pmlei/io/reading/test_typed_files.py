import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from pmlei import InputError
from pmlei.io._reading import limits
from tests.support.files import DAYS, VALUES, load, load_path, said

R_FILES = Path(__file__).parent / "r_files"


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def sheet_rows(values=VALUES):
    body = [[None, day, x] for day, x in zip(DAYS.to_pydatetime(), values, strict=True)]
    return [[], [None, "River Wye"], [None, "date", "flow"], *body]


def test_a_workbook_is_read_from_its_one_sheet_of_numbers(tmp_path):
    series = load(tmp_path, workbook(about=[["Edition", 2]], data=sheet_rows()))
    np.testing.assert_array_equal(series.values, VALUES)
    assert (series.name, list(series._index)) == ("flow", list(DAYS))
    assert "'data'" in said(series)


def test_two_sheets_of_numbers_need_a_choice(tmp_path):
    content = workbook(a=sheet_rows(), b=sheet_rows(-VALUES))
    with pytest.raises(InputError, match=r"'a', 'b'.*sheet"):
        load(tmp_path, content)
    np.testing.assert_array_equal(load(tmp_path, content, sheet="B").values, -VALUES)


def test_stored_numbers_are_not_subject_to_the_decimal_mark_of_text_cells(tmp_path):
    series = load(tmp_path, workbook(a=[["x"], [1.234], ["2,5"], [7], ["#N/A"], [3.5]]))
    np.testing.assert_array_equal(series.values, [1.234, 2.5, 7, np.nan, 3.5])


def test_a_stray_word_in_a_workbook_names_its_row(tmp_path):
    rows = sheet_rows()
    rows[9][2] = "dry"
    with pytest.raises(InputError, match="row 10 has 'dry'"):
        load(tmp_path, workbook(a=rows))


def test_a_cell_in_the_far_corner_is_refused_before_the_sheet_is_built(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="limit"):
        load_path(tmp_path / "far.xlsx")


@pytest.mark.parametrize(
    "name", ["vector.rds", "frame.rds", "ts.rds", "zoo.rds", "xts.rds", "times.rds", "one.rda"]
)
def test_r_objects(name):
    series = load_path(R_FILES / name)
    np.testing.assert_array_equal(series.values, [1.5, np.nan, 3, 4.25, 2])
    assert (series._index.dtype.kind == "i") == (name == "vector.rds")


def test_a_workspace_with_two_series_needs_a_choice():
    with pytest.raises(InputError, match=r"'gauge', 'counts'.*sheet"):
        load_path(R_FILES / "two.rda")
    series = load_path(R_FILES / "two.rda", sheet="counts", column="a")
    np.testing.assert_array_equal(series.values, [1, np.nan, 3])


@pytest.mark.parametrize(
    "array",
    [
        VALUES,
        VALUES.astype(">f8"),
        VALUES[:, None],
        VALUES[None, :],
        np.rec.fromarrays([DAYS.to_numpy()[::-1], VALUES[::-1]], names="date,flow"),
    ],
)
def test_npy(tmp_path, array):
    np.testing.assert_array_equal(load(tmp_path, npy(array)).values, VALUES)


def test_a_code_is_matched_in_single_precision(tmp_path):
    content = npy(np.append(np.abs(VALUES), -99.9).astype(np.float32))
    assert 'na_values="-99.9"' in said(load(tmp_path, content))
    assert load(tmp_path, content, na_values=["-99.9"]).n == 60


class Touches:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_npy_is_never_unpickled(tmp_path):
    with pytest.raises(InputError, match="Python objects"):
        load(tmp_path, npy(np.array([Touches(tmp_path / "ran"), 1.0], dtype=object)))
    assert not (tmp_path / "ran").exists()


def test_a_huge_array_or_file_is_refused(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as sparse:
        sparse.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 500 MB"):
        load_path(tmp_path / "big.csv")
    monkeypatch.setattr(limits, "MAX_ARRAY_VALUES", 10)
    with pytest.raises(InputError, match="limit"):
        load(tmp_path, npy(VALUES))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(VALUES)[:200], "damaged"),
        (npy(np.ones((2, 2, 2))), "shape"),
        (npy(VALUES + 1j), "complex"),
        (workbook(a=[[1]])[:300], "workbook is damaged"),
        ((R_FILES / "zoo.rds").read_bytes()[:60], "R file"),
    ],
    ids=["cut npy", "3-D", "complex", "cut workbook", "cut rds"],
)
def test_what_cannot_be_read_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, content)


def test_a_name_like_a_url_is_a_local_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="local files only"):
        load_path("file://folder/x.npy")
    (tmp_path / "file:" / "folder").mkdir(parents=True)
    np.save(tmp_path / "file:" / "folder" / "x.npy", VALUES)
    assert load_path("file://folder/x.npy").n == 60
