"""`read` and `read_table` as a Python user meets them."""

import copy
import inspect
import pickle

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import InputError
from pmlei.base import ArgumentError
from tests.support.files import (
    VALUES,
    assert_series,
    reading_notes,
    saved,
    table_text,
    with_line,
)

STATIONS = table_text("{day:%d/%m/%Y},{day:%b},{x},{x:.0f}", "date,part,a,b")


@pytest.mark.parametrize("options", [{}, {"group_by": "part"}, {"dates": False}])
def test_results_are_ordinary_pandas_objects(tmp_path, options):
    path = saved(tmp_path, STATIONS)
    series, table = pmlei.read(path, "a", **options), pmlei.read_table(path, **options)
    assert (type(series), type(table)) == (pd.Series, pd.DataFrame)
    pd.testing.assert_series_equal(table["a"], series)
    for data in (series, table):
        for twin in (pickle.loads(pickle.dumps(data)), copy.deepcopy(data)):
            assert twin.equals(data)
            assert reading_notes(twin) == reading_notes(data)
        assert pd.concat([data.iloc[:20], data.iloc[20:]]).equals(data)
        data.iloc[0] = np.nan
        assert data.iloc[:1].isna().all(axis=None)
    assert pd.concat([series, series.rename("c")], axis=1).shape == (60, 2)
    table.to_parquet(tmp_path / "table.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "table.parquet"), table)
    again = pmlei.read(tmp_path / "table.parquet", "a")
    np.testing.assert_array_equal(again, series)


def test_a_slice_does_not_blame_the_wrong_line(tmp_path):
    series = pmlei.read(saved(tmp_path, with_line(table_text(), 30, "2001-01-29,NA")))
    with pytest.raises(InputError, match="line 30"):
        pmlei.Sample(series, missing="raise")
    with pytest.raises(InputError, match="position 18"):
        pmlei.Sample(series[10:], missing="raise")


def test_changing_a_series_leaves_its_file_alone(tmp_path):
    np.save(tmp_path / "x.npy", VALUES.astype(">f4"))
    series = pmlei.read(tmp_path / "x.npy")
    series[:] = 0
    assert series.dtype == np.float32
    np.testing.assert_array_equal(pmlei.read(tmp_path / "x.npy"), VALUES.astype(np.float32))


@pytest.mark.parametrize("word", ["inf", "Inf", "INF", "Infinity", "∞"])
@pytest.mark.parametrize("mark", ".,")
def test_infinite_values_are_read_as_such(tmp_path, word, mark):
    text = table_text("{day:%F};{x}", None, np.r_[np.inf, -np.inf, VALUES[2:]])
    series = pmlei.read(saved(tmp_path, text.replace("inf", word).replace(".", mark)))
    assert_series(series, values=np.r_[np.inf, -np.inf, VALUES[2:]])


def test_read_table_takes_the_options_of_read_but_column():
    own, others = (inspect.signature(each).parameters for each in (pmlei.read_table, pmlei.read))
    assert dict(own) == {name: each for name, each in others.items() if name != "column"}


BAD_OPTIONS = {
    "column": [0, 1.5, True, ["a"]],
    "group_by": [-1, ["a", "b"]],
    "na_values": [True, [None], {"a": 1}, b"x", object()],
    "dates": ["no", None],
    "date_column": [[], 0, [["a"]]],
    "day_first": ["yes", 1],
    "date_format": ["dd/mm/yyyy", "%Q", 5],
    "timezone": ["Mars/Olympus", 2, "", "Europe"],
    "delimiter": [";;", 1, '"', ""],
    "decimal": [";", 1],
    "encoding": ["hex", "klingon", 8],
    "skip": [-1, "2", 1.5],
    "sheet": [0, ["a"]],
}


@pytest.mark.parametrize("name", list(inspect.signature(pmlei.read).parameters)[1:])
def test_each_option_is_checked_before_the_file_is_opened(tmp_path, name):
    for value in BAD_OPTIONS[name]:
        for read in [pmlei.read] + [pmlei.read_table] * (name != "column"):
            with pytest.raises(ArgumentError, match=f"^{name} ") as raised:
                read(tmp_path / "absent.csv", **{name: value})
            assert raised.value.argument == name


@pytest.mark.parametrize("file", [None, 3, b"a.csv", "", "a\0", pd.DataFrame()], ids=repr)
def test_the_file_must_be_a_path(file):
    with pytest.raises(ArgumentError, match="file must be a path"):
        pmlei.read(file)


@pytest.mark.parametrize(
    ("content", "options", "argument"),
    [
        (STATIONS, {}, "column"),
        (STATIONS, {"column": "c"}, "column"),
        (STATIONS, {"column": "a", "group_by": "c"}, "group_by"),
        (STATIONS, {"column": "a", "group_by": "a"}, "group_by"),
        (STATIONS, {"column": "a", "date_column": "c"}, "date_column"),
        (STATIONS, {"column": "a", "date_format": "%Y"}, "date_format"),
        (STATIONS, {"column": "part"}, "na_values"),
        (STATIONS, {"dates": False, "timezone": "UTC"}, "timezone"),
        (STATIONS, {"sheet": 1}, "sheet"),
        (STATIONS, {"skip": 99}, "skip"),
        (STATIONS.encode() + b"\xe9", {"encoding": "utf-8"}, "encoding"),
        ("date,x\n01/02/2001,1\n01/03/2001,5\n01/04/2001,2\n", {}, "day_first"),
        ('x\n"1,234"\n"5,678"\n', {}, "decimal"),
        ("x\n1\n5\n2\n", {"day_first": True}, "day_first"),
        ("", {}, "file"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) or "\n" in value else str(value),
)
def test_an_error_carries_the_argument_to_look_at(tmp_path, content, options, argument):
    with pytest.raises(InputError) as raised:
        pmlei.read(saved(tmp_path, content), **options)
    assert raised.value.argument == argument
