import pickle
import subprocess
import sys
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import Sample
from pmlei._estimators.blocks import blocking
from pmlei.base import ArgumentError, Note, _stationarity, format_notes, html_summary, notes_only
from tests.support.command import run
from tests.support.shared import ROOT, SHARED, needs_shared

X = pmlei.models.ARMAX(0.5).simulate(3000, rng=1)


def test_fits_of_one_sample_share_its_ranking():
    sample = Sample(X)
    with patch.object(blocking, "find_peaks", wraps=blocking.find_peaks) as ranked:
        fits = [method(sample, b) for method in (pmlei.pml, pmlei.rsf) for b in (30, 60)]
    assert ranked.call_count <= 2
    assert fits == [method(X, b) for method in (pmlei.pml, pmlei.rsf) for b in (30, 60)]


def test_a_sample_keeps_its_own_data():
    x = X.copy()
    sample = Sample(x)
    x[:] = 0
    assert (
        pmlei.pml(sample, 30)
        == pmlei.pml(pickle.loads(pickle.dumps(sample)), 30)
        == pmlei.pml(X, 30)
    )
    with pytest.raises(AttributeError):
        sample.n = 5
    with pytest.raises(ValueError, match="read-only"):
        sample.values[0] = 1


@pytest.mark.parametrize("conflict", [{"tail": "lower"}, {"missing": "drop"}, {"groups": X > 1}])
def test_an_argument_that_contradicts_a_sample_is_refused(conflict):
    with pytest.raises(ArgumentError, match=f"{next(iter(conflict))} cannot change a Sample"):
        pmlei.pml(Sample(X), 30, **conflict)
    assert pmlei.runs(Sample(X, tail="lower"), tail="lower") == pmlei.runs(X, tail="lower")


@pytest.mark.parametrize(
    "months", ["11-2", "nov-feb", [11, 12, 1, 2], np.array([11.0, 12, 1, 2]), ["Nov", "12-2"]]
)
def test_a_season_may_be_named_in_several_ways(months):
    x = pd.Series(X, pd.date_range("2001-03-01", periods=X.size))
    sample = Sample(x, months=months)
    np.testing.assert_array_equal(sample.values, x[x.index.month.isin([11, 12, 1, 2])])
    assert np.diff(sample.bounds).tolist()[:3] == [120, 120, 121]


def test_an_undated_trend_is_warned_of():
    with pytest.warns(pmlei.NonStationarityWarning, match="trend"):
        pmlei.pml(np.log(X) + np.linspace(0, 5, X.size), 30, variance="stable")


@pytest.mark.parametrize("n", [250, 2000, 50_000])
def test_the_glance_for_a_trend_hides_none_and_spares_stationary_series(n):
    rng = np.random.default_rng(n)
    found = hidden = alarms = 0
    for _ in range(20):
        ramp = np.linspace(0, 1, n) * rng.uniform(0.3, 3)
        noise = [
            rng.normal(size=n),
            rng.random(n) * 3,
            np.log(pmlei.models.ARMAX(0.5).simulate(n, rng=rng)),
        ]
        for x in [
            noise[0].cumsum(),
            *(each + ramp for each in noise),
            np.round(noise[0] - ramp),
            np.maximum(noise[0] + ramp, 1),
        ]:
            trending = _stationarity._is_trending(x[:: 1 + n // 25_000])
            found += trending
            hidden += trending and not Sample(x).notes
        alarms += sum(
            _stationarity.may_trend(_stationarity.segment_shares(_stationarity.read_only(x), 20))
            for x in noise
        )
    assert found > 40
    assert hidden <= 0.02 * found
    assert alarms <= (20 if n == 250 else 2)


@needs_shared
@pytest.mark.parametrize("name", ["newlyn", "sp500", "cheeseboro", "uccle", "wti", "summers"])
def test_python_gives_the_commands_result(name, tmp_path):
    path = SHARED / "data" / f"{name}.csv"
    if name == "summers":
        table, path = pd.read_csv(SHARED / "data" / "uccle.csv"), tmp_path / "summers.csv"
        table[table["date"].str[5:7].isin(["06", "07", "08"])].to_csv(path, index=False)
    record = run("estimate", path, "--json").json()
    with notes_only():
        own = pmlei.estimate(pmlei.read(path)).to_dict()
    assert len(own.pop("notes")) == len(record["notes"])
    assert own.items() <= record.items()


def test_the_example_in_python():
    with notes_only():
        prices = pmlei.io.read_example()
        fit = pmlei.estimate(Sample(prices, transform="neg-log-returns"))
    assert fit.theta == run("estimate", "--example", "--json").json()["theta"]
    assert not Sample(prices, transform="neg-log-returns", missing="gap").complete


def test_warnings_come_before_notes_and_text_stays_text():
    notes = [Note("a <b>note</b>"), Note("a warning", pmlei.PmleiWarning)]
    assert format_notes(notes) == ["Warning: a warning", "Note: a <b>note</b>"]
    page = html_summary("<i>", {"<u>": "<s>"}, notes, pd.DataFrame({"<q>": ["<a>"]}))
    assert not [tag for tag in "biusqa" if f"<{tag}>" in page]


def test_every_result_has_a_table_for_notebooks():
    with notes_only():
        results = [
            pmlei.block_path(X, [30, 1000]),
            pmlei.decluster(X),
            pmlei.information_matrix_test(X),
            Sample(X),
        ]
    assert all("<table" in result._repr_html_() for result in results)
    assert "Warning:" in results[0]._repr_html_()


def test_importing_and_fitting_load_no_heavy_library():
    code = (
        "import sys, pmlei; pmlei.estimate(pmlei.models.IID().simulate(999, rng=1)); "
        "print({'sympy', 'rpy2', 'pandas', 'pyarrow', 'matplotlib', 'dask'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=ROOT, check=True)
    assert done.stdout.strip() == b"set()"


@pytest.mark.parametrize("x", [X, np.log(X).round(1), np.where(np.arange(X.size) % 97, X, np.nan)])
def test_a_quantile_read_off_a_ranking_is_numpys(x):
    sample = Sample(x)
    with notes_only():
        pmlei.pml(sample, 8)
        for quantile in (0.1, 0.8, 0.95, 0.9996):
            assert pmlei.runs(sample, quantile=quantile).threshold == np.nanquantile(x, quantile)
