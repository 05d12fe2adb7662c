"""Files in the layouts of real providers, each with its right reading."""

import csv
import shlex

import pandas as pd
import pytest

import pmlei
from pmlei.base import notes_only
from tests.support.command import run
from tests.support.shared import SHARED, needs_shared

CASES = SHARED / "cases"


def expected_readings():
    if not CASES.is_dir():
        return [pytest.param(None, marks=needs_shared)]
    rows = csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t")
    return [pytest.param(row, id=f"{row['file']} {row['arguments']}".strip()) for row in rows]


@pytest.mark.parametrize("case", expected_readings())
def test_read_gives_the_expected_series(case):
    flags = shlex.split(case["arguments"])
    series = pmlei.read(CASES / case["file"], flags[1] if flags[:1] == ["-c"] else None)
    assert series.count() == int(case["n"])
    assert series.sum() == pytest.approx(float(case["sum"]), abs=1e-6)
    assert series.index[0].isoformat() == case["first_date"]
    assert series.index[-1].isoformat() == case["last_date"]
    with notes_only():
        assert pmlei.Sample(series).n == int(case["n"])


@pytest.mark.parametrize("case", expected_readings())
def test_the_command_fits_every_value(case):
    result = run("estimate", CASES / case["file"], *shlex.split(case["arguments"]), "--json").json()
    assert result["n"] == int(case["n"])
    assert f"from {pd.Timestamp(case['first_date']):%F}" in " ".join(result["notes"])
