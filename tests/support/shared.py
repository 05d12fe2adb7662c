"""The real series and R's results on them, which live beside the checkout."""

import json
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
_COLUMNS = {"newlyn": "surge", "sp500": "log_return", "cheeseboro": "gust", "uccle": "temp"}

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the real series are read from ../shared, which is absent"
)


def shared_table(name):
    return pd.read_csv(SHARED / "data" / f"{name}.csv")


def shared_series(name):
    return shared_table(name)[_COLUMNS[name]].to_numpy()


def r_cases(section):
    """Parameters for a test: every recorded case, or one skipped case without the folder."""
    if not SHARED.is_dir():
        return [pytest.param(None, marks=needs_shared)]
    return json.loads((SHARED / "reference" / "r-results.json").read_text())[section]
