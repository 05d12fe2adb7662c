"""Each format is held to the limits, which these tests lower."""

import bz2
import gzip
import io
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import polars
import pytest
import rdata

import pmlei
from pmlei import InputError
from pmlei.io._reading import decoding, limits
from tests.support.files import VALUES, saved, table_text, written, zipped

R_FILES = Path(__file__).parent / "r_files"
FRAME = pd.DataFrame(np.resize(VALUES, (500, 2)), columns=["a", "b"])
TEXT = FRAME.to_csv(index=False).encode()


def workbook():
    return written(FRAME.to_excel, engine="openpyxl", index=False)


def without_its_extent(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, re.sub(rb"<dimension .*?>", b"", part))
    return stream.getvalue()


FORMS = {
    "text": lambda: TEXT,
    "gzip": lambda: gzip.compress(TEXT),
    "bzip2": lambda: bz2.compress(TEXT),
    "zip": lambda: zipped(a_csv=TEXT),
    "workbook": workbook,
    "workbook without its extent": lambda: without_its_extent(workbook()),
    "Parquet": lambda: written(FRAME.to_parquet),
    "Feather": lambda: written(FRAME.to_feather),
    "Arrow stream": lambda: written(polars.from_pandas(FRAME).write_ipc_stream),
    "Stata": lambda: written(FRAME.to_stata, write_index=False),
    "rds": lambda: (R_FILES / "thousand.rds").read_bytes(),
    "rds as text": lambda: (R_FILES / "thousand_as_text.rds").read_bytes(),
}


@pytest.mark.parametrize("make", FORMS.values(), ids=FORMS)
def test_a_table_is_read_under_the_limits_and_refused_past_each(tmp_path, monkeypatch, make):
    path = saved(tmp_path, make())
    monkeypatch.setattr(limits, "MAX_CELLS", 1100)
    assert pmlei.read_table(path).shape == (500, 2)
    monkeypatch.setattr(limits, "MAX_CELLS", 999)
    with pytest.raises(InputError, match="limit of 999 cells"):
        pmlei.read_table(path)
    monkeypatch.setattr(limits, "MAX_CELLS", 1100)
    monkeypatch.setattr(limits, "MAX_BYTES", 2000)
    with pytest.raises(InputError, match=r"limit of 0\.002 MB"):
        pmlei.read_table(path)


@pytest.mark.parametrize(
    ("name", "limit", "message"),
    [("thousand.rds", "MAX_CELLS", "cells"), ("two.rda", "MAX_R_STRINGS", "strings")],
)
def test_an_r_file_is_refused_before_it_is_parsed(monkeypatch, name, limit, message):
    monkeypatch.setattr(limits, limit, 3)
    monkeypatch.delattr(rdata.parser, "parse_data")
    with pytest.raises(InputError, match=f"limit of 3 {message}"):
        pmlei.read(R_FILES / name)


def test_a_long_sequence_in_a_small_r_file_is_refused():
    with pytest.raises(InputError, match="limit of 50,000,000 cells"):
        pmlei.read(R_FILES / "sequence.rds")


def test_too_many_columns_or_too_long_a_line_is_refused(tmp_path, monkeypatch):
    path = saved(tmp_path, table_text("{x}" + ",1" * 100, None))
    monkeypatch.setattr(limits, "MAX_COLUMNS", 100)
    with pytest.raises(InputError, match="100 columns"):
        pmlei.read(path)
    monkeypatch.setattr(decoding, "BLOCK_SIZE", 20)
    monkeypatch.setattr(limits, "MAX_LINE_LENGTH", 150)
    with pytest.raises(InputError, match="150 characters"):
        pmlei.read(path)


def test_a_lack_of_memory_is_said_in_one_line(tmp_path, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(decoding, "_survey", exhausted)
    with pytest.raises(InputError, match="not enough memory"):
        pmlei.read(saved(tmp_path, TEXT))
