"""What Arrow does to whole blocks and columns must be what Python does cell by cell."""

from datetime import datetime, timedelta
from unittest.mock import patch

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import pmlei
from pmlei import InputError
from pmlei.io._reading import decoding, rows, table, text
from pmlei.io._reading.cells import is_missing
from pmlei.io._reading.date_text import read_date
from pmlei.io._reading.dates import read_dates
from pmlei.io._reading.delimiters import split_block, split_lines
from pmlei.io._reading.numbers import parse_number, read_numbers
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.table import Column, Table
from tests.support.files import assert_series, saved, table_text, with_line

DELIMITERS = st.sampled_from([",", ";", "\t", " ", "|", "\0", "§"])
CELLS = ["1", "-2.5", "", " 7 ", "é", "a b", '"q"', '""', '"a,b; c\td"', ' "a,b"', '"a""b"', '"']
CELLS += ["\u00a0", "3\u2009", "\x1f4", "\f", "#", '#"', "NA", '"a\nb"', "\t"]


@settings(max_examples=400)
@given(st.data(), DELIMITERS, st.integers(1, 3))
def test_a_block_is_split_as_its_lines_are_or_not_at_all(data, delimiter, width):
    width = 1 if delimiter == "\0" else width
    row = st.lists(st.sampled_from(CELLS), min_size=width, max_size=width).map(delimiter.join)
    block = "\n".join(data.draw(st.lists(row, min_size=1, max_size=2))) + "\n"
    if (quick := split_block(block, delimiter, width)) is not None:
        lines = [cells or [""] for cells in split_lines(block[:-1].split("\n"), delimiter)]
        assert {len(cells) for cells in lines} == {width}
        assert quick.to_pylist() == [cell.strip() for cells in lines for cell in cells]


def outcome(content, delimiter):
    try:
        found = text.read_text(content, ReadOptions(delimiter=delimiter))
    except InputError as error:
        return str(error)
    columns = [(each.name, each.cells.to_pylist()) for each in found.columns]
    return columns, list(found.lines), list(found.empty), found.notes


ROWS = ["1,2.5", "2,", ",3", "Ross,4", '"5","a,b"', " 6 , 7 "] * 4
ROWS += ["", ",", "a,b", "c,d", "Title", "Title,", "# 1,2", "#3,4", "//x,1", "1,2,3", "Total,9"]
ROWS += ['1,"x', 'y"', "8"]


@settings(max_examples=200)
@example(["1,2", "Ross,4", "", "Ross,dry", "1,2"], ",", "\n", 1)
@given(
    st.lists(st.sampled_from(ROWS), max_size=14),
    st.sampled_from([",", " ", "\0"]),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    st.integers(1, 30),
)
def test_a_file_reads_the_same_in_blocks_of_any_size(lines, delimiter, end, size):
    content = end.join(["a,b", "1,2", "3,4", *lines]).replace(",", delimiter.strip("\0")).encode()
    with patch.object(rows, "_ROWS_SAMPLED", 2):
        # The first block is always split line by line, and by default it holds this whole file.
        careful = outcome(content, delimiter)
        with patch.object(decoding, "BLOCK_SIZE", size):
            assert outcome(content, delimiter) == careful


@pytest.mark.parametrize(
    "row", ["{day:%d/%m/%Y %H:%M},{x}", '"{day:%F}";"a;b";{x}', " {day:%F} \t {x:9}"]
)
def test_ordinary_files_do_take_the_quick_path(tmp_path, monkeypatch, row):
    monkeypatch.setattr(rows, "_ROWS_SAMPLED", 5)
    monkeypatch.setattr(decoding, "BLOCK_SIZE", 200)
    monkeypatch.setattr(table, "_BATCH_SIZE", 7)
    add_row = rows.TableBuilder._add_row
    with patch.object(rows.TableBuilder, "_add_row", autospec=True, side_effect=add_row) as careful:
        assert_series(pmlei.read(saved(tmp_path, table_text(row, None))))
    assert 5 <= careful.call_count < 15


@pytest.mark.parametrize("row", ["2001-02-18,oops", "18/2/x,1", "2001-02-18,1,2"])
def test_a_fault_in_a_later_block_names_its_line(tmp_path, monkeypatch, row):
    monkeypatch.setattr(rows, "_ROWS_SAMPLED", 5)
    monkeypatch.setattr(decoding, "BLOCK_SIZE", 100)
    monkeypatch.setattr(table, "_BATCH_SIZE", 7)
    with pytest.raises(InputError, match="line 50 has"):
        pmlei.read(saved(tmp_path, with_line(table_text(), 50, row)), skip=0)


def one_column(cells):
    column = Column("x", pa.chunked_array([cells[:1], cells[1:]], pa.string()))
    return Table(columns=[column], lines=range(1, len(cells) + 1)), column


NUMERALS = st.one_of(
    st.floats().map(repr),
    st.builds(
        "{}{}{}{}".format,
        st.integers(-(10**22), 10**22),
        st.sampled_from(".,"),
        st.integers(0, 10**22),
        st.sampled_from(["", "e5", "E-99", "e+300", "e-340"]),
    ),
    st.text("0123.,-+eD ٣", max_size=5).map(str.strip),
)


@given(st.lists(NUMERALS, min_size=1, max_size=3), st.sampled_from(".,"))
def test_numbers_are_converted_to_the_last_bit(cells, mark):
    expected = [np.nan if is_missing(cell) else parse_number(cell, mark) for cell in cells]
    try:
        values = read_numbers(*one_column(cells), ReadOptions(decimal=mark))
    except InputError:
        assert None in expected
    else:
        assert list(map(repr, values.tolist())) == list(map(repr, expected))


DAY_TEXTS = ["31/01/2024", "1.2.2024", "2024-02-29", "2023-02-29", "31 Jan 2024", "20240131"]
DAY_TEXTS += ["2024-01", "Jan 2024", "3 févr. 2024", "202401", "2024-1-3", "x"]
TIME_TEXTS = ["", "", "7:05", "07:05", "23:59:59.5", "24:00", "25:00", "12:30 am", "123:00"]
TIME_TEXTS += ["1:60", "12", "1230", "123059", "10:00:61", ":30", "00:00:00.1234567"]
DATE_TEXTS = st.tuples(
    *map(st.sampled_from, (DAY_TEXTS, [" ", " ", "T", ", ", ""], TIME_TEXTS))
).map(lambda parts: "".join(parts) if parts[2] else parts[0])


def literal_date(cell):
    try:
        year, month, day, seconds, *_ = read_date(cell)
        return datetime(year, month, day) + timedelta(seconds=seconds) if seconds < 90_000 else None
    except (TypeError, ValueError):
        return None


@settings(max_examples=300)
@given(st.lists(DATE_TEXTS, min_size=1, max_size=2))
def test_dates_read_in_two_parts_are_those_read_whole(cells):
    expected = list(map(literal_date, cells))
    try:
        dates, _ = read_dates(*one_column(cells), ReadOptions(day_first=True))
    except InputError:
        assert None in expected
    else:
        assert list(pd.DatetimeIndex(dates)) == expected
